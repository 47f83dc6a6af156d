// SPDX-License-Identifier: GPL-2.0
/* What is encoded decodes to the same, and nothing else decodes. */
#define SUITE "format"
#include "sample.h"

static const u8 other_key[RIPPLE_KEY_BYTES] = "0123456789abcdf";
static u64 block[RIPPLE_BLOCK / sizeof(u64)];

static void flip(void *data, size_t bit)
{
	((u8 *)data)[bit / 8] ^= 1 << bit % 8;
}

static u32 crc_by_definition(const u8 *data, size_t len)
{
	u32 crc = ~0U;
	size_t bit;

	for (bit = 0; bit < 8 * len; bit++)
		crc = crc >> 1 ^ ((crc ^ data[bit / 8] >> bit % 8) & 1 ? 0x82f63b78 : 0);
	return ~crc;
}

static void the_checksum_is_crc32c(void)
{
	size_t start = between(0, 15), len = between(0, 300), cut = between(0, len);
	const u8 *data = (u8 *)block + start;
	u32 crc;

	any_bytes(block, start + len);
	crc = crc_by_definition(data, len);
	CHECK(ripple_crc("123456789", 9) == 0xe3069283);
	CHECK(ripple_crc(data, len) == crc);
	CHECK(~crc32c_by_table(crc32c(~0U, data, cut), data + cut, len - cut) == crc);
}

static void labels_round_trip(void)
{
	struct ripple_geometry g = any_aged();
	struct ripple_label l, back;

	any_label(&g, &l);
	ripple_label_encode(block, &l);
	CHECK(!ripple_label_decode(block, &back) && !memcmp(&l, &back, sizeof(l)));
}

static void only_required_novelties_stop_a_label(void)
{
	struct ripple_geometry g = any_aged();
	struct ripple_disk_label *d = (void *)block;
	struct ripple_label l;

	any_label(&g, &l);
	ripple_label_encode(block, &l);
	d->optional_features = cpu_to_le64(any());
	ripple_seal(block, RIPPLE_BLOCK, RIPPLE_LABEL_MAGIC, key);
	CHECK(!ripple_label_decode(block, &l));

	if (any() % 2)
		d->version = cpu_to_le32(RIPPLE_FORMAT_VERSION + between(1, 1000));
	else
		d->required_features = cpu_to_le64(any() | 1ULL << 63);
	any_bytes(d->uuid, RIPPLE_BLOCK - offsetof(struct ripple_disk_label, uuid));
	ripple_seal(block, RIPPLE_BLOCK, RIPPLE_LABEL_MAGIC, key);
	CHECK(ripple_label_decode(block, &l) == -EPROTONOSUPPORT);
}

static void checkpoints_round_trip(void)
{
	struct ripple_geometry g = any_aged();
	struct ripple_checkpoint c, back;

	any_checkpoint(&g, &c);
	if (any() % 4 == 0)
		ripple_state_init(&g, &c.state);
	memset(&back, 0, sizeof(back));
	ripple_checkpoint_encode(block, key, &c);
	CHECK(!ripple_checkpoint_decode(&g, block, key, &back));
	CHECK(back.number == c.number && back.seq == c.seq && back.chain == c.chain);
	CHECK(back.half == c.half && ripple_entry_same(back.root, c.root) && back.raised == c.raised);
	CHECK(!memcmp(&back.state, &c.state, sizeof(c.state)));
	CHECK(ripple_checkpoint_decode(&g, block, other_key, &back) == -ENODATA);
}

static void records_round_trip(void)
{
	struct ripple_geometry g = any_aged();
	u32 blocks, count = any_size(1, min_t(u32, ripple_half_changes(&g), 30000) + 1) - 1;
	struct ripple_state s, back;
	struct ripple_disk_record *d = any_record(&g, count, &s, &blocks);

	memset(&back, 0, sizeof(back));
	CHECK(ripple_record_peek(&g, d, key) == (int)blocks);
	CHECK(ripple_record_decode(&g, d, blocks, key, &back) == (int)blocks);
	CHECK(!memcmp(&s, &back, sizeof(s)));
	CHECK(ripple_record_decode(&g, d, blocks - 1, key, &back) < 0);
	CHECK(ripple_record_decode(&g, d, blocks, other_key, &back) == -ENODATA);
	free(d);
}

static void summaries_round_trip_only_in_their_place(void)
{
	struct ripple_geometry g = any_aged();
	struct ripple_summary s, back;
	void *chunk = any_summary(&g, &s);

	memset(&back, 0, sizeof(back));
	CHECK(!ripple_summary_decode(&g, chunk, key, place_of(&s), &back));
	CHECK(!memcmp(&s, &back, sizeof(s)));
	CHECK(ripple_summary_decode(&g, chunk, other_key, place_of(&s), &back) == -ENODATA);
	CHECK(ripple_summary_decode(&g, chunk, key, place_of(&s) ^ 1ULL << between(0, 51), &back) ==
	      -ENODATA);
	free(chunk);
}

/* Labels alone record an upgrade, growth or a smaller member. */
static void what_was_written_stays_valid(void)
{
	struct ripple_geometry g = any_aged();
	struct ripple_summary s, back = {};
	void *chunk = any_summary(&g, &s);
	struct ripple_disk_record *d;
	struct ripple_checkpoint c;
	struct ripple_state state;
	u32 blocks, steps;

	d = any_record(&g, 100, &state, &blocks);
	any_checkpoint(&g, &c);
	ripple_checkpoint_encode(block, key, &c);
	for (steps = between(1, 6); steps; steps--)
		g = any_next(&g);
	CHECK(!ripple_checkpoint_decode(&g, block, key, &c));
	CHECK(ripple_record_decode(&g, d, blocks, key, &state) == (int)blocks);
	CHECK(!ripple_summary_decode(&g, chunk, key, place_of(&s), &back));
	CHECK(back.born == s.born && !memcmp(&back.lineup, &s.lineup, sizeof(s.lineup)));
	free(chunk);
	free(d);
}

/* Old parity, with a band of the new life taken out and the rest left in. */
static void parity_of_an_earlier_life_forges_no_summary(void)
{
	struct ripple_geometry g = any_aged();
	u32 bytes = ripple_chunk_bytes(&g), i, n;
	u8 *forged = calloc(1, bytes);
	struct ripple_summary s, part;

	free(any_summary(&g, &s));
	s.at.row = ripple_segment_start(s.at.row);
	s.at.seq = between(1, 1000);
	for (n = 0; n < 3; n++) {
		u8 *chunk = calloc(1, bytes);

		part = s;
		part.band ^= n > 0;
		part.at.seq += n == 2 ? between(1, 1000) : 0;
		ripple_summary_encode(&g, chunk, key, &part);
		for (i = 0; i < bytes; i++)
			forged[i] ^= chunk[i];
		free(chunk);
	}
	CHECK(ripple_summary_decode(&g, forged, key, place_of(&s), &part) == -ENODATA);
	free(forged);
}

static void every_flipped_bit_of_a_block_is_refused(void)
{
	struct ripple_geometry g = any_aged();
	u64 label[ARRAY_SIZE(block)];
	struct ripple_checkpoint c;
	struct ripple_label l;
	size_t bit;
	int err;

	any_label(&g, &l);
	ripple_label_encode(label, &l);
	any_checkpoint(&g, &c);
	ripple_checkpoint_encode(block, key, &c);
	for (bit = 0; bit < 8 * RIPPLE_BLOCK; bit++) {
		flip(label, bit);
		flip(block, bit);
		/* Rot that passed for a later release would stop assembly. */
		err = ripple_label_decode(label, &l);
		CHECK(err == -EBADMSG || err == -ENODATA);
		CHECK(ripple_checkpoint_decode(&g, block, key, &c) < 0);
		flip(label, bit);
		flip(block, bit);
	}
}

static void every_flipped_bit_of_a_record_is_refused(void)
{
	struct ripple_geometry g = any_aged();
	struct ripple_disk_record *d;
	struct ripple_state s;
	size_t bit;
	u32 blocks;

	d = any_record(&g, between(200, 400), &s, &blocks);
	for (bit = 0; bit < 8 * blocks * RIPPLE_BLOCK; bit++) {
		flip(d, bit);
		CHECK(ripple_record_decode(&g, d, blocks, key, &s) < 0);
		flip(d, bit);
	}
	free(d);
}

/* Every bit of the header, and a sample of the rest. */
static void flipped_bits_of_a_summary_are_refused(void)
{
	struct ripple_geometry g = any_aged();
	struct ripple_summary s, back;
	struct ripple_disk_summary *d = any_summary(&g, &s);
	size_t i, bit;

	for (i = 0; i < 8 * sizeof(*d) + 200; i++) {
		bit = i < 8 * sizeof(*d) ? i : between(0, 8 * ripple_chunk_bytes(&g) - 1);
		flip(d, bit);
		CHECK(ripple_summary_decode(&g, d, key, place_of(&s), &back) < 0);
		flip(d, bit);
	}
	free(d);
}

static void entries_that_point_outside_are_refused(void)
{
	struct ripple_geometry g = any_aged();
	u64 map = g.section[RIPPLE_T_MAP], stage = g.section[RIPPLE_T_STAGE];
	u64 map_end = map + g.p.first.chunks + g.first_regions;
	const struct { u64 index, value; } bad[] = {
		{ map, ripple_place(g.banks, 0, 0) },
		{ map, ripple_place(0, g.bands, 0) },
		{ map, ripple_place(0, 0, g.rows) },
		{ map, ripple_place(0, 0, ripple_summary_row(&g, between(0, g.rows - 1))) },
		{ map, any_place(&g) ^ 1ULL << between(56, 62) },
		{ map_end < g.section[RIPPLE_T_END] ? map_end : ~0ULL, any_place(&g) },
		{ ripple_map_index(&g, g.chunks - 1) + 1 + (g.chunks == g.p.first.chunks) * g.regions,
		  any_place(&g) },
		{ g.level_start[1] * RIPPLE_PAGE_ENTRIES + between(0, 1ULL << 62), 0 },
		{ stage, RIPPLE_STAGE_USED | g.chunks * g.p.chunk_blocks },
		{ g.section[RIPPLE_T_SHELF], g.chunks + 1 },
		{ g.section[RIPPLE_T_PIN], 1 },
		{ g.section[RIPPLE_T_PIN], RIPPLE_PIN_EXTENT },
		{ ripple_live_index(&g, 0, 0), g.data_rows + 1 },
		{ ripple_live_index(&g, 0, g.bands), 1 },
		{ ripple_live_index(&g, g.banks - 1, 0),
		  (g.p.format == 2 ? g.p.disks + 1ULL : 1) << RIPPLE_LIVE_DISK_SHIFT },
		{ ripple_summary_index(&g, 0, 0), g.chunks + g.first_regions + 1 },
		{ ripple_iparity_index(&g, 0, 0), RIPPLE_IPARITY_BAND + 1 },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(bad); i++)
		CHECK(!ripple_entry_valid(&g, bad[i].index, (struct ripple_entry){ bad[i].value, 0 }));
}

static bool stage_takes(const struct ripple_geometry *g, u64 missing, u64 flags)
{
	u64 value = RIPPLE_STAGE_USED | missing << RIPPLE_STAGE_MISSING_SHIFT | flags;

	return ripple_entry_valid(g, g->section[RIPPLE_T_STAGE], (struct ripple_entry){ value, 0 });
}

static void only_dirty_data_of_small_sectors_lacks_some(void)
{
	struct ripple_geometry g = any_geometry();
	u64 missing = between(1, RIPPLE_ALL_SECTORS - 1);

	g.p.small_sectors = 0;
	CHECK(!stage_takes(&g, missing, 0));
	g.p.small_sectors = 1;
	CHECK(stage_takes(&g, missing, 0) && stage_takes(&g, missing, RIPPLE_STAGE_KEEP));
	CHECK(!stage_takes(&g, missing, RIPPLE_STAGE_ZERO));
	CHECK(!stage_takes(&g, missing, RIPPLE_STAGE_CLEAN));
	CHECK(!stage_takes(&g, RIPPLE_ALL_SECTORS, 0));
	CHECK(!stage_takes(&g, RIPPLE_ALL_SECTORS + 1, 0));
}

/* Through a bank in groups of any widths, and on into the next. */
static void positions_rise_along_the_log(void)
{
	struct ripple_geometry g = any_aged();
	struct ripple_frontier at = { .seq = any_size(1, 1 << 24) };
	u64 end = 0, start;

	for (; at.first < g.bands; at.first += at.width) {
		at.width = between(1, g.bands - at.first);
		at.row = 0;
		start = ripple_position(&g, &at);
		CHECK(!end || start == end);
		at.row = between(1, g.rows);
		CHECK(ripple_position(&g, &at) == start + (u64)at.row * at.width);
		CHECK(ripple_covered(&at, at.row - 1) == at.first + at.width);
		CHECK(ripple_covered(&at, at.row) == at.first);
		at.row = g.rows;
		end = ripple_position(&g, &at);
	}
	at = (struct ripple_frontier){ .seq = at.seq + 1, .width = 1 };
	CHECK(ripple_position(&g, &at) >= end);
}

int main(void)
{
	RUN(the_checksum_is_crc32c, 1000);
	RUN(labels_round_trip, 1000);
	RUN(only_required_novelties_stop_a_label, 300);
	RUN(checkpoints_round_trip, 1000);
	RUN(records_round_trip, 200);
	RUN(summaries_round_trip_only_in_their_place, 200);
	RUN(what_was_written_stays_valid, 300);
	RUN(parity_of_an_earlier_life_forges_no_summary, 200);
	RUN(every_flipped_bit_of_a_block_is_refused, 1);
	RUN(every_flipped_bit_of_a_record_is_refused, 1);
	RUN(flipped_bits_of_a_summary_are_refused, 2);
	RUN(entries_that_point_outside_are_refused, 1000);
	RUN(only_dirty_data_of_small_sectors_lacks_some, 1000);
	RUN(positions_rise_along_the_log, 1000);
	return 0;
}
