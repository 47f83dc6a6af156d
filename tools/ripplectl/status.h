/* SPDX-License-Identifier: GPL-2.0 */
#ifndef RIPPLECTL_STATUS_H
#define RIPPLECTL_STATUS_H

#include "array.h"

void add_problems(struct json_object *list, const struct array *a);
void print_status(struct json_object *status);

#endif
