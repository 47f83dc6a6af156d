// SPDX-License-Identifier: GPL-2.0
#include "watts.h"

void take_watts(struct watts *w, int option, const char *value)
{
	double *field = &w->start_joules;

	if (option != OPTION_START)
		field = option == OPTION_SPINNING ? &w->spinning : &w->standby;
	if (!parse_real(value, field))
		die(RC_USAGE, "'%s' is not a number of %s, such as 7.6", value,
		    option == OPTION_START ? "joules" : "watts");
	if (!w->spinning)
		die(RC_USAGE, "--spinning-watts must be above 0");
}

void add_watts(json_object *report, const struct watts *w)
{
	json_object *model = add_object(report, "model");

	add_real(model, "spinning_watts", w->spinning);
	add_real(model, "standby_watts", w->standby);
	add_real(model, "start_joules", w->start_joules);
}

char *watts_text(const struct watts *w)
{
	return text("%g W spinning, %g W in standby and %g J a start",
		    w->spinning, w->standby, w->start_joules);
}

/* The times are in seconds, summed over the disks. */
double modelled_kwh(const struct watts *w, double spinning, double standby, double starts)
{
	return (spinning * w->spinning + standby * w->standby + starts * w->start_joules) /
	       JOULES_PER_KWH;
}
