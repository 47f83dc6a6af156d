/* SPDX-License-Identifier: GPL-2.0 */
/* mdadm's own header, and what differs between its releases. */
#ifndef _RIPPLE_MDADM_COMPAT_H
#define _RIPPLE_MDADM_COMPAT_H

#include "mdadm.h"

#if MDADM_RELEASE >= 404

#include "xmalloc.h"

static inline bool wants_bitmap(struct shape *s)
{
	return s->btype != BitmapNone;
}

static inline bool names_bitmap(const struct shape *s)
{
	return s->btype != BitmapUnknown;
}

static inline bool wants_zeroes(const struct shape *s)
{
	return s->write_zeroes;
}

#else

/* Forgets --bitmap=none, which mdadm would refuse for this level. */
static inline bool wants_bitmap(struct shape *s)
{
	if (s->bitmap_file && !strcmp(s->bitmap_file, "none"))
		s->bitmap_file = NULL;
	return s->bitmap_file;
}

static inline bool names_bitmap(const struct shape *s)
{
	return s->bitmap_file;
}

static inline bool wants_zeroes(const struct shape *s)
{
	return false;
}

#endif
#endif
