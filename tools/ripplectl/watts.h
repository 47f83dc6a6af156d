/* SPDX-License-Identifier: GPL-2.0 */
/* The energy model of one hard disk, which energy and plan share. */
#ifndef RIPPLECTL_WATTS_H
#define RIPPLECTL_WATTS_H

#include "ripplectl.h"

#define JOULES_PER_KWH 3.6e6

struct watts {
	double spinning;
	double standby;
	double start_joules;
};

enum { OPTION_SPINNING = 256, OPTION_STANDBY, OPTION_START };

#define DEFAULT_WATTS { 7.6, 0.5, 360 }

#define HELP_WATTS \
	"      --spinning-watts W  what a spinning disk draws (7.6)\n" \
	"      --standby-watts W   what a stopped disk draws (0.5)\n" \
	"      --start-joules J    what a start takes (360)\n"

void take_watts(struct watts *w, int option, const char *value);
void add_watts(json_object *report, const struct watts *w);
char *watts_text(const struct watts *w);
double modelled_kwh(const struct watts *w, double spinning, double standby, double starts);

#endif
