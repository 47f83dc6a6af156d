/* SPDX-License-Identifier: GPL-2.0 */
/* plan: what a steady stream of writes would cost.  All of it is modelled. */
#ifndef RIPPLECTL_FORECAST_H
#define RIPPLECTL_FORECAST_H

#include "layout.h"
#include "watts.h"

#define DISK_BYTES_PER_SECOND 140e6

struct load {
	uint64_t rate;		/* bytes a second */
	uint64_t endurance;	/* bytes that one SSD can take */
	struct watts watts;
};

void add_forecasts(json_object *list, const struct ripple_geometry *g, const struct load *load);
bool add_wear(json_object *list, const struct ripple_geometry *g, const struct load *load);

#endif
