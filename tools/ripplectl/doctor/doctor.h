/* SPDX-License-Identifier: GPL-2.0 */
#ifndef RIPPLECTL_DOCTOR_H
#define RIPPLECTL_DOCTOR_H

#include "array.h"

/* Each adds one finding.  An error endangers the array, a warning only its comfort. */
void found_ok(const char *check, const char *finding);
void found_warning(const char *check, const char *finding, const char *fix);
void found_error(const char *check, const char *finding, const char *fix);

/* The kernel's installed ripple-raid.ko, or NULL. */
const char *module_path(const char *release);
const char *running_release(void);

void check_kernels(void);
void check_boot(const struct array *arrays);
void check_smartd(const struct array *arrays);
void check_sleep(const struct array *a);

#endif
