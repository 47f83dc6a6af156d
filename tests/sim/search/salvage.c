// SPDX-License-Identifier: GPL-2.0
/* Stories of ripplectl check, salvage and restore on arrays that have grown. */
#include "search.h"

#define GIB	(1024 * RIPPLE_MIB)

static struct {
	u32 added;		/* disks */
	u32 bank, before;	/* the reopened one, and the shadow before it */
	u32 spareable;		/* slots */
	u32 which;		/* of P and Q outlasts the cut */
	u32 drains, writes;
	enum cut how;
} plot;

static struct drive *band_drive(u32 band)
{
	return &drives[2 * ripple_band_slot(&geometry, plot.bank, band)];
}

static struct drive *parity_drive(u32 which)
{
	return &drives[2 * ripple_parity_slot(&geometry, plot.bank, which)];
}

static void load(struct drive *d, u64 block, void *data, u32 blocks)
{
	while (blocks--)
		block_load(medium_get(&d->medium, block + blocks), data + blocks * RIPPLE_BLOCK);
}

static void store(struct drive *d, u64 block, const void *data, u32 blocks)
{
	while (blocks--)
		block_store(medium_get(&d->medium, block + blocks), data + blocks * RIPPLE_BLOCK);
}

static struct ripple_checkpoint read_checkpoint(u8 *key)
{
	u8 page[RIPPLE_BLOCK] __aligned(8);
	struct ripple_checkpoint c;

	load(drives, RIPPLE_CHECKPOINT_AT(0), page, 1);
	memcpy(key, ((struct ripple_disk_head *)page)->key, RIPPLE_KEY_BYTES);
	require(!ripple_checkpoint_decode(&geometry, page, key, &c), "there is no checkpoint");
	return c;
}

/* After a drain, salvage needs no disk but those that only IParity stands in for. */
void note_spareable_disks(void)
{
	u32 bank = array_figure("shadow_bank"), band;

	plot.spareable = BIT(geometry.slots) - BIT(geometry.p.ssds);
	if (array_figure("shadow_reopened") || ripple_bank_bands(&geometry, bank) == 1)
		return;
	for (band = 0; band < array_figure("group_first") + array_figure("group_width"); band++)
		plot.spareable &= ~BIT(ripple_band_slot(&geometry, bank, band));
}

static void lose_slots(u32 slots)
{
	struct drive *d;

	for_each_drive(d)
		if (d->relied_on && (slots & BIT(d->slot)))
			array_unplug(d);
}

void lose_spareable_disks(void)
{
	u32 n;

	for (n = 0; n < geometry.p.parity; n++)
		lose_slots(plot.spareable & BIT(below(geometry.slots)));
}

static void add_disks(void)
{
	u64 sizes[MAX_ADDED] = { geometry.p.disk_blocks, geometry.p.disk_blocks };

	require(!admin_grow(plot.added, sizes), "the array does not grow");
}

/* A hook may cut it short.  The zeroing puts a zero map into an old band. */
static void write_into_reopened_bank(void *unused)
{
	u32 chunk = geometry.chunks, end;

	workload_fill(NULL);
	user_write(RIPPLE_MIN_CHUNK, RIPPLE_MIN_CHUNK, REQ_OP_DISCARD);
	admin_drain();
	add_disks();
	admin_set("width", plot.added);
	for (end = chunk + 100; !array_figure("shadow_reopened") ||
	     array_figure("frontier_row") < 4; chunk++) {
		require(chunk < end, "no bank is reopened");
		write_chunks(chunk, 1);
		admin_drain();
	}
	plot.bank = array_figure("shadow_bank");
}

static void begin_growing(u32 disks, u32 parity, u32 added)
{
	require(ripplectl, "this story needs -r");
	begin_script(&(struct ripple_params){
		.format = 2, .disks = disks, .ssds = parity, .parity = parity, .width = 1,
		.disk_blocks = RIPPLE_HEAD_BLOCKS + (disks + 1) * 16 * RIPPLE_MIN_CHUNK,
	});
	plot.added = added;
	perform("mdadm", array_assemble, NULL);
}

static void salvage_without(u32 slots)
{
	request_hook = NULL;
	power_on();
	lose_slots(slots);
	offline_salvage();
	offline_check();
}

/* Every block must be there without any disks that parity covers, old or new. */
void salvage_of_reopened_bank(void)
{
	static const struct { u32 disks, parity, added; } shapes[] = {
		{ 2, 1, 1 }, { 3, 1, 2 }, { 3, 2, 1 }, { 4, 2, 2 },
	}, *s;
	u32 lost;

	for (s = shapes; s < shapes + ARRAY_SIZE(shapes); s++) {
		for (lost = 1; lost < BIT(s->disks + s->added); lost++) {
			if (hweight64(lost) > s->parity)
				continue;
			begin_growing(s->disks, s->parity, s->added);
			perform("story", write_into_reopened_bank, NULL);
			power_off(CUT_KEEP, NULL);
			salvage_without(lost << geometry.p.ssds);
			end_script(MAX_SLOTS);
		}
	}
}

/* The new IParity must not take in a rotten chunk. */
void salvage_around_rot_in_old_band(void)
{
	begin_growing(3, 1, 1);
	perform("story", write_into_reopened_bank, NULL);
	power_off(CUT_KEEP, NULL);
	fault_spoil(band_drive(0), ripple_row_at(&geometry, plot.bank, geometry.rows - 5), ROTTEN, 0);
	power_on();
	offline_salvage();
	offline_check_finds("wrong checksum; parity restores it");
	end_script(MAX_SLOTS);
}

static bool writes_log(struct drive *d, struct bio *bio)
{
	return bio_op(bio) == REQ_OP_WRITE && bio_blocks(bio) &&
	       place_of(d, bio_block(bio)).area == LOG;
}

static bool cut_after_row(struct drive *d, struct bio *bio)
{
	if (writes_log(d, bio) && d == parity_drive(plot.which)) {
		drive_lose_cache(band_drive(ripple_bank_bands(&geometry, plot.bank) - 1), CUT_KEEP,
				 NULL);
		drive_lose_cache(d, CUT_KEEP, NULL);
		power_off(CUT_DROP, NULL);
	}
	return false;
}

static void write_one_more(void *unused)
{
	write_chunks(geometry.chunks - 1, 1);
	admin_drain();
	fail("the power does not go");
}

/* A cut leaves the new band's chunk in only one of P and Q, and two old disks are gone. */
void salvage_with_parity_out_of_step(void)
{
	for (plot.which = 0; plot.which < 2; plot.which++) {
		begin_growing(4, 2, 1);
		perform("story", write_into_reopened_bank, NULL);
		request_hook = cut_after_row;
		perform("story", write_one_more, NULL);
		salvage_without(BIT(band_drive(0)->slot) | BIT(band_drive(1)->slot));
		end_script(MAX_SLOTS);
	}
}

static bool cut_before_parity(struct drive *d, struct bio *bio)
{
	if (writes_log(d, bio) && d == band_drive(2) && ++plot.writes == 2) {
		drive_lose_cache(d, CUT_KEEP, NULL);
		power_off(CUT_DROP, NULL);
	}
	return false;
}

/* A chunk and its summary reach the added disk, but not the parity that an old disk needs. */
void salvage_with_parity_behind(void)
{
	begin_growing(3, 1, 1);
	perform("story", write_into_reopened_bank, NULL);
	plot.writes = 0;
	request_hook = cut_before_parity;
	perform("story", write_one_more, NULL);
	salvage_without(BIT(band_drive(0)->slot));
	end_script(MAX_SLOTS);
}

/* The summary that reopens a bank is the log's only write with FUA.  Then comes its parity. */
static bool cut_in_reopening(struct drive *d, struct bio *bio)
{
	if (!writes_log(d, bio))
		return false;
	if (bio->bi_opf & REQ_FUA)
		plot.bank = place_of(d, bio_block(bio)).bank;
	else if (plot.bank != RIPPLE_NO_BANK)
		power_off(plot.how, NULL);
	else
		plot.before = place_of(d, bio_block(bio)).bank;
	return false;
}

/* Returns the added disk, which salvage must do without.  With @rot, the log ends earlier. */
static struct drive *lose_reopening(enum cut how, bool rot, const char *complaint)
{
	struct drive *added;

	begin_growing(3, 1, 1);
	plot.bank = RIPPLE_NO_BANK;
	plot.how = how;
	request_hook = cut_in_reopening;
	require(!perform("story", write_into_reopened_bank, NULL), "the power does not go");
	request_hook = NULL;
	power_on();
	added = band_drive(2);
	array_unplug(added);
	if (rot)
		block_spoil(medium_get(&drives[2 * ripple_parity_slot(&geometry, plot.before, 0)].medium,
				       ripple_row_at(&geometry, plot.before, geometry.rows - 1)));
	offline_salvage_with(complaint);
	perform("mdadm", array_assemble, NULL);
	perform("verify", user_verify_all, NULL);
	return added;
}

static bool has_summary_in_row_0(struct drive *d)
{
	u8 page[RIPPLE_BLOCK] __aligned(8);

	load(d, ripple_row_at(&geometry, plot.bank, 0), page, 1);
	return ((struct ripple_disk_head *)page)->magic == RIPPLE_SUMMARY_MAGIC;
}

/* While it lacks a disk the array reopens nothing.  The disk comes back as it was. */
static void go_on_and_readd(void *added)
{
	struct drive *d = added;
	u32 n;

	for (n = 0; n < plot.drains; n++) {
		write_chunks(geometry.chunks - 1, 1);
		admin_drain();
	}
	d->exists = true;
	array_add(d, false);
	array_await_sync();
	require(d->relied_on && !array_figure("banks_in_doubt"), "the array is not mended");
	require(has_summary_in_row_0(d) && array_figure("shadow_bank") != plot.bank,
		"the bank has been used again");
	array_stop(NULL);
}

/*
 * The summary on the disk that salvage lacked has a sequence number that the log has yet to reach,
 * has reached, or has passed.
 */
void abandoned_reopening(void)
{
	static const u32 drains[] = { 0, 1, 8, 20 };
	u8 key[RIPPLE_KEY_BYTES];
	struct drive *added;
	u32 n;

	for (n = 0; n < ARRAY_SIZE(drains); n++) {
		added = lose_reopening(CUT_DROP, !drains[n], NULL);
		plot.drains = drains[n];
		perform("story", go_on_and_readd, added);
		salvage_without(0);
		require(read_checkpoint(key).state.at.bank != plot.bank, "the reopening is back");
		end_script(ripple_band_slot(&geometry, plot.bank, 0));
	}
}

static void require_doubt(void *unused)
{
	require(array_figure("banks_in_doubt") == 1, "the torn parity is trusted");
}

/* The cut tears the parity of row 0, and the disk that would tell why is gone. */
void reopening_without_trace(void)
{
	struct drive *added = lose_reopening(CUT_GARBLE, false, "does not match in row 0");

	perform("story", require_doubt, NULL);
	plot.drains = 1;
	perform("story", go_on_and_readd, added);
	power_on();
	offline_check();
}

static void write_all_over(void *unused)
{
	u32 block;

	for (block = 0; block < model_blocks; block += RUN_CHUNKS * RIPPLE_MIN_CHUNK)
		user_write(block, 2 * RIPPLE_MIN_CHUNK, REQ_OP_WRITE);
	admin_drain();
	for (block = 0; block < model_blocks; block += RUN_CHUNKS * RIPPLE_MIN_CHUNK)
		user_write(block, RIPPLE_MIN_CHUNK, REQ_OP_DISCARD);
	admin_drain();
}

static void grow_much(void *unused)
{
	u64 blocks = geometry.p.disk_blocks / 4 * 5, sizes[MAX_ADDED] = { blocks, blocks };

	write_all_over(NULL);
	require(!admin_grow(2, sizes), "the array does not grow");
	power_off(CUT_KEEP, NULL);
}

static void make_smallest(struct drive *d)
{
	struct ripple_geometry scratch;

	drive_resize(d, ripple_least_blocks(&scratch, &geometry, d->slot));
}

/* The first array's table gains a level that its tree still lacks; the second's, a region. */
void tools_after_growth(void)
{
	struct ripple_params p = { .format = 2, .disks = 2, .ssds = 2, .parity = 1, .width = 1 };
	u8 key[RIPPLE_KEY_BYTES];
	u32 n;

	require(ripplectl, "this story needs -r");
	for (n = 0; n < 2; n++) {
		p.k = n ? 16 : 128;
		p.disk_blocks = n ? 10 * GIB : 3 * GIB;
		p.ssd_blocks = n ? GIB : 96 * RIPPLE_MIB;
		begin_script(&p);
		perform("mdadm", array_assemble, NULL);
		perform("story", grow_much, NULL);
		require(n ? geometry.regions > geometry.first_regions :
			    geometry.levels > geometry.first_levels + read_checkpoint(key).raised,
			"the table is not as the story needs it");
		power_on();
		offline_check();
		perform("mdadm", array_assemble, NULL);
		perform("story", write_all_over, NULL);
		power_off(CUT_KEEP, NULL);
		power_on();
		offline_check();
		offline_restore(~0U);
		offline_restore(BIT(2));
		/* As if md had not heard of the growth. */
		md.dev_sectors = p.disk_blocks * PAGE_SECTORS;
		offline_restore(BIT(2));
		md.raid_disks = p.ssds + p.disks;
		offline_check();
		offline_restore(0);
		offline_restore(BIT(2));
		fresh_drive_hook = make_smallest;
		offline_salvage();
		require(geometry.p.now.ssd_blocks < p.ssd_blocks, "the labels lack the SSDs' size");
		offline_check();
		end_script(2);
	}
}

/* Salvage has left the journal empty.  This is its one record. */
static void check_with_entry(u64 index, u64 value, const char *fault)
{
	u8 page[RIPPLE_BLOCK] __aligned(8), key[RIPPLE_KEY_BYTES];
	struct ripple_disk_record *record = (void *)page;
	struct ripple_checkpoint c = read_checkpoint(key);

	record->change[0] = (struct ripple_disk_change){ index, { value } };
	ripple_record_encode(record, key, c.seq, c.chain, 1, &c.state);
	store(drives, geometry.journal_at, page, 1);
	offline_check_finds(fault);
	memset(page, 0, sizeof(page));
	store(drives, geometry.journal_at, page, 1);
}

static void check_with_disk(u32 bank, u32 n, int disk, const char *fault)
{
	check_with_entry(ripple_live_index(&geometry, bank, n),
			 (disk + 1ULL) << RIPPLE_LIVE_DISK_SHIFT, fault);
}

static void check_with_swapped_summary(void)
{
	static u8 chunk[RIPPLE_MIN_CHUNK * RIPPLE_BLOCK] __aligned(8);
	u64 at = ripple_row_at(&geometry, plot.bank, geometry.rows - 1);
	struct ripple_disk_head *head = (void *)chunk;
	struct ripple_summary s;

	load(band_drive(0), at, chunk, RIPPLE_MIN_CHUNK);
	require(!ripple_summary_peek(&geometry, chunk, head->key, &s), "there is no summary");
	swap(s.lineup.disk[1], s.lineup.disk[RIPPLE_LINEUP_PARITY(0)]);
	ripple_summary_encode(&geometry, chunk, head->key, &s);
	store(band_drive(0), at, chunk, RIPPLE_MIN_CHUNK);
	offline_check_finds("other disks than the table");
}

/* Each of these has its checksums right. */
void check_of_lineups(void)
{
	u32 sealed;

	begin_growing(3, 1, 1);
	perform("story", write_into_reopened_bank, NULL);
	power_off(CUT_KEEP, NULL);
	salvage_without(0);
	sealed = plot.bank == 1 ? 2 : 1;
	require(ripple_bank_bands(&geometry, sealed) == 2, "bank %u is not narrow", sealed);

	check_with_disk(sealed, 0, -1, "some of its bands have no disk");
	check_with_disk(sealed, RIPPLE_LINEUP_PARITY(0), -1, "some of its bands have no disk");
	check_with_disk(sealed, 0, geometry.lineup[sealed].disk[1], "two of its bands are on one disk");
	check_with_disk(sealed, RIPPLE_LINEUP_PARITY(0), 3, "other disks than the table");
	check_with_disk(plot.bank, 2, -1, "lacks bands of the open group");
	check_with_entry(ripple_map_index(&geometry, 0), ripple_place(sealed, 2, 0), "which bank");
	check_with_entry(ripple_bank_index(&geometry, plot.bank), 1000, "no earlier sequence number");
	check_with_entry(ripple_bank_index(&geometry, plot.bank), 3, "from another life");
	offline_check();
	check_with_swapped_summary();
}
