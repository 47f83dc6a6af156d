// SPDX-License-Identifier: GPL-2.0
/* Why a geometry does not fit, and what would. */
#include <stdarg.h>
#include <stdio.h>

#include "plan.h"

bool ripple_refuse(struct ripple_text *why, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(why->s, sizeof(why->s), format, args);
	va_end(args);
	return false;
}

struct ripple_text ripple_size_text(u64 blocks)
{
	u64 mib = (blocks + RIPPLE_MIB - 1) / RIPPLE_MIB;
	u64 unit = mib < 1024 * 1024 ? 1024 : 1024 * 1024;
	u64 hundredths = (mib * 100 + unit - 1) / unit;
	struct ripple_text text;

	if (mib < 1024)
		snprintf(text.s, sizeof(text.s), "%llu MiB", mib);
	else
		snprintf(text.s, sizeof(text.s), "%llu.%02llu %s", hundredths / 100,
			 hundredths % 100, unit == 1024 ? "GiB" : "TiB");
	return text;
}

u64 ripple_disk_needed(const struct ripple_params *p)
{
	u64 banks = (u64)max_t(u32, p->k, 1) * p->disks + 1;

	return RIPPLE_HEAD_BLOCKS + banks * RIPPLE_MIN_ROWS * p->chunk_blocks;
}

static bool fits_with_ssd(const struct ripple_params *p, const u64 *disk_blocks, u64 mib)
{
	struct ripple_params try = *p;
	struct ripple_geometry g;

	try.ssd_blocks = mib * RIPPLE_MIB;
	return ripple_geometry_create(&g, &try, disk_blocks) == RIPPLE_FITS;
}

/* In whole MiB: block by block, alignment lets a larger SSD fit worse. */
u64 ripple_ssd_needed(const struct ripple_params *p, const u64 *disk_blocks)
{
	u64 low = 0, high = RIPPLE_MAX_SSD_BLOCKS / RIPPLE_MIB, middle;

	if (!fits_with_ssd(p, disk_blocks, high))
		return 0;
	while (high - low > 1) {
		middle = low + (high - low) / 2;
		if (fits_with_ssd(p, disk_blocks, middle))
			high = middle;
		else
			low = middle;
	}
	return high * RIPPLE_MIB;
}

static bool refuse_ssd(const struct ripple_params *p, const u64 *disk_blocks, u32 overhead,
		       struct ripple_text *why)
{
	struct ripple_params any_k = *p;
	struct ripple_geometry g;
	char advice[64] = "";

	any_k.k = 0;
	if (p->k && !ripple_geometry_create(&g, &any_k, disk_blocks))
		snprintf(advice, sizeof(advice), ", or k=%u", g.p.k);
	else if (p->chunk_blocks < RIPPLE_MAX_CHUNK)
		snprintf(advice, sizeof(advice), ", or try a larger --chunk");
	return ripple_refuse(why, "the SSD is too small for this array: use one of at least %s%s",
			     ripple_size_text(ripple_ssd_needed(p, disk_blocks) + overhead).s, advice);
}

static bool refuse_disks(const struct ripple_params *p, u32 overhead, struct ripple_text *why)
{
	return ripple_refuse(why, "the hard disks are too small: use ones of at least %s%s%s",
			     ripple_size_text(ripple_disk_needed(p) + overhead).s,
			     p->k > 1 ? ", or a smaller k" : "",
			     p->chunk_blocks > RIPPLE_MIN_CHUNK ? ", or a smaller --chunk" : "");
}

bool ripple_plan(struct ripple_geometry *g, const struct ripple_params *p, const u64 *disk_blocks,
		 struct ripple_overhead overhead, struct ripple_text *why)
{
	enum ripple_misfit misfit = ripple_geometry_create(g, p, disk_blocks);
	const char *text = ripple_misfit_text(misfit);

	switch (misfit) {
	case RIPPLE_FITS:
		return true;
	case RIPPLE_BAD_DISKS:
		return ripple_refuse(why, "there must be %u to %u hard disks beside the SSDs, not %u",
				     ripple_least_disks(p), RIPPLE_MAX_DISKS, p->disks);
	case RIPPLE_NEEDS_FORMAT_2:
		return ripple_refuse(why, "parity_disk=fixed and block=512 need format=2");
	case RIPPLE_BAD_PARITY:
		return ripple_refuse(why, "parity=%u needs two SSDs: add one, or use parity=1",
				     p->parity);
	case RIPPLE_BAD_PIPELINE:
		return ripple_refuse(why, "pipeline=dual needs two SSDs: add one, or use %s",
				     "pipeline=single");
	case RIPPLE_BAD_WIDTH:
		return ripple_refuse(why, "width must be from 1 to %u with %u hard disks and %s%u",
				     p->disks - p->parity, p->disks, "parity=", p->parity);
	case RIPPLE_BAD_K:
		return ripple_refuse(why, "k must be from 1 to %u with %u hard disks",
				     (RIPPLE_MAX_BANKS - 1) / p->disks, p->disks);
	case RIPPLE_DISK_TOO_LARGE:
		return ripple_refuse(why, "%s: give --size=64T", text);
	case RIPPLE_DISK_TOO_SMALL:
		return refuse_disks(p, overhead.disk, why);
	case RIPPLE_SSD_TOO_SMALL:
		return refuse_ssd(p, disk_blocks, overhead.ssd, why);
	default:
		return ripple_refuse(why, "%s", text);
	}
}

static bool refuse_format(struct ripple_text *why, const char *what)
{
	return ripple_refuse(why, "%s needs format 2: run ripplectl upgrade first", what);
}

/* For added disks that bring nothing.  Disks that reach every bank always do. */
static bool refuse_newcomers(const struct ripple_geometry *g, const struct ripple_sizes *sizes,
			     u32 overhead, struct ripple_text *why)
{
	struct ripple_sizes try = *sizes;
	enum ripple_misfit misfit = RIPPLE_NO_GAIN;
	struct ripple_geometry to;
	u32 banks, disk;
	u64 blocks;

	for (banks = 1; banks <= g->banks; banks++) {
		blocks = ripple_row_at(g, banks, 0);
		while (ripple_reach(g, blocks) < banks)
			blocks += RIPPLE_MIB;
		for (disk = g->p.disks; disk < try.disks; disk++)
			try.disk[disk] = max_t(u64, sizes->disk[disk], blocks);
		misfit = ripple_geometry_grow(&to, g, &try);
		if (!misfit || misfit == RIPPLE_SSD_TOO_SMALL)
			return ripple_refuse(why, "the disk is too small to bring room: use one of at least %s",
					     ripple_size_text(blocks + overhead).s);
	}
	return ripple_refuse(why, "%s", ripple_misfit_text(misfit));
}

bool ripple_plan_growth(struct ripple_geometry *to, const struct ripple_geometry *g,
			const struct ripple_sizes *sizes, struct ripple_overhead overhead,
			struct ripple_text *why)
{
	enum ripple_misfit misfit = ripple_geometry_grow(to, g, sizes);

	if (!misfit)
		return true;
	if (misfit == RIPPLE_NEEDS_FORMAT_2)
		return refuse_format(why, "growth");
	if (misfit == RIPPLE_BAD_DISKS)
		return ripple_refuse(why, "an array %s", sizes->disks < g->p.disks ?
				     "cannot give up a disk" : "has at most 64 hard disks");
	if (misfit == RIPPLE_SSD_TOO_SMALL)
		return ripple_refuse(why, "the SSDs are too small for the new map: replace them with ones of %s",
				     ripple_size_text(ripple_ssd_to_grow(to, g, sizes) + overhead.ssd).s);
	if (sizes->disks > g->p.disks)
		return refuse_newcomers(g, sizes, overhead.disk, why);
	return ripple_refuse(why, "%s", ripple_misfit_text(misfit));
}

bool ripple_plan_member(struct ripple_geometry *to, const struct ripple_geometry *g, u32 slot,
			u64 blocks, struct ripple_overhead overhead, struct ripple_text *why)
{
	enum ripple_misfit misfit = ripple_geometry_shrink(to, g, slot, blocks);
	bool ssd = slot < g->p.ssds;

	if (!misfit)
		return true;
	blocks = ripple_least_blocks(to, g, slot) + (ssd ? overhead.ssd : overhead.disk);
	return ripple_refuse(why, "too small: this array needs %s of at least %s%s",
			     ssd ? "an SSD" : "a disk", ripple_size_text(blocks).s,
			     g->p.format < 2 ? "; after ripplectl upgrade a smaller one may do" : "");
}
