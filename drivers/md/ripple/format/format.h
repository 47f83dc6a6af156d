/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The structures on the members, and their meaning in memory.
 * Documentation/format.md says how they fit together.
 */
#ifndef _RIPPLE_FORMAT_H
#define _RIPPLE_FORMAT_H

#include "layout.h"

#define RIPPLE_FORMAT_VERSION	2	/* the latest */
#define RIPPLE_KNOWN_FEATURES	0ULL
#define RIPPLE_KEY_BYTES	16

#define RIPPLE_LABEL_MAGIC	0x4c505052	/* "RPPL" */
#define RIPPLE_CHECKPOINT_MAGIC	0x43505052	/* "RPPC" */
#define RIPPLE_RECORD_MAGIC	0x4a505052	/* "RPPJ" */
#define RIPPLE_SUMMARY_MAGIC	0x53505052	/* "RPPS" */

/* Opens every structure that checks itself.  The crc covers what follows it. */
struct ripple_disk_head {
	__le32 magic;
	__le32 crc;
	u8 key[RIPPLE_KEY_BYTES];	/* random, chosen at creation */
};

/* The table: one array of entries that holds all that is remembered. */

struct ripple_disk_entry {
	__le64 value;
	__le32 crc;
} __packed;

struct ripple_entry {
	u64 value;
	u32 crc;
};

struct ripple_disk_page {
	struct ripple_disk_entry entry[RIPPLE_PAGE_ENTRIES];
	__le32 unused;
};

/*
 * An entry of value 0 is empty, and so is all below an empty pointer.
 *
 * pointer  (checkpoint number << 1) | home; the crc of the child page
 * BANK     [bank]: its sequence number when it last became the shadow empty; the
 *          marks below in place of a crc
 * LIVE     [bank * 64 + band]: how many entries of the map point there; in format 2
 *          also the lineup's disk at that index, plus 1, from bit 32
 * SUMMARY  [band * segment rows + row in segment]: the summary entry of a
 *          chunk in the frontier's segment, behind the frontier
 * IPARITY  [row * parity + which]: where the shadow's parity is; its crc
 * STAGE    [slot]: flags and the logical block held there; its crc
 * SHELF    [slot]: the logical chunk copied there, plus 1; its crc
 * PIN      runs of entries, one for each pin: its serial and the blocks in its
 *          head; the two halves of its tag; each extent's first block and length
 * REGION   [region]: the zero epoch of its oldest zeroing not yet in the log
 * MAP      [logical chunk]: a place or RIPPLE_LOST; the chunk's crc
 */
#define RIPPLE_PLACED		(1ULL << 63)
#define RIPPLE_LOST		(1ULL << 62)

#define RIPPLE_IPARITY_SSD(ssd, area)	(4U | (ssd) << 1 | (area))
#define RIPPLE_IPARITY_BAND		8U

#define RIPPLE_STAGE_USED	(1ULL << 63)
#define RIPPLE_STAGE_ZERO	(1ULL << 62)	/* zeros; the slot holds nothing */
#define RIPPLE_STAGE_CLEAN	(1ULL << 61)	/* a copy of what the map gives */
#define RIPPLE_STAGE_KEEP	(1ULL << 60)	/* worth caching once logged */
#define RIPPLE_STAGE_BLOCK	((1ULL << 48) - 1)
/* With block=512, a bit for each sector that the slot lacks, and the map gives. */
#define RIPPLE_STAGE_MISSING_SHIFT	48
#define RIPPLE_ALL_SECTORS	0xffU

#define RIPPLE_PIN_KIND		(3ULL << 62)
#define RIPPLE_PIN_SERIAL	(1ULL << 62)
#define RIPPLE_PIN_TAG		(2ULL << 62)
#define RIPPLE_PIN_EXTENT	(3ULL << 62)
#define RIPPLE_PIN_HEADER	2		/* entries before the extents */

#define RIPPLE_BANK_IN_DOUBT	1U	/* rows may lack their parity, until a walk */
#define RIPPLE_BANK_SCARRED	2U	/* a row was beyond its parity: not to be reopened */

#define RIPPLE_LIVE_DISK_SHIFT	32

static inline u8 ripple_stage_missing(u64 value)
{
	return value >> RIPPLE_STAGE_MISSING_SHIFT & RIPPLE_ALL_SECTORS;
}

static inline u64 ripple_place(u32 bank, u32 band, u32 row)
{
	return RIPPLE_PLACED | (u64)bank << 40 | (u64)band << 32 | row;
}

static inline u32 ripple_place_bank(u64 place)
{
	return place >> 40 & 0xffff;
}

static inline u32 ripple_place_band(u64 place)
{
	return place >> 32 & 0xff;
}

static inline u32 ripple_place_row(u64 place)
{
	return (u32)place;
}

static inline u32 ripple_place_slot(const struct ripple_geometry *g, u64 place)
{
	return ripple_band_slot(g, ripple_place_bank(place), ripple_place_band(place));
}

static inline u64 ripple_place_at(const struct ripple_geometry *g, u64 place)
{
	return ripple_row_at(g, ripple_place_bank(place), ripple_place_row(place));
}

static inline u64 ripple_summary_index(const struct ripple_geometry *g, u32 band, u32 row)
{
	return g->section[RIPPLE_T_SUMMARY] + band * min_t(u32, g->rows, RIPPLE_SEGMENT_ROWS) +
	       row % RIPPLE_SEGMENT_ROWS;
}

static inline u64 ripple_iparity_index(const struct ripple_geometry *g, u32 row, u32 which)
{
	return g->section[RIPPLE_T_IPARITY] + (u64)row * g->p.parity + which;
}

/* These take the value of an IPARITY entry. */
static inline bool ripple_iparity_on_ssd(u64 where)
{
	return where & RIPPLE_IPARITY_SSD(0, 0);
}

static inline u32 ripple_iparity_ssd(u64 where)
{
	return where >> 1 & 1;
}

static inline u32 ripple_iparity_area(u64 where)
{
	return where & 1;
}

static inline struct ripple_entry ripple_entry_get(const struct ripple_disk_entry *d)
{
	return (struct ripple_entry){ le64_to_cpu(d->value), le32_to_cpu(d->crc) };
}

static inline void ripple_entry_put(struct ripple_disk_entry *d, struct ripple_entry e)
{
	d->value = cpu_to_le64(e.value);
	d->crc = cpu_to_le32(e.crc);
}

static inline bool ripple_entry_same(struct ripple_entry a, struct ripple_entry b)
{
	return a.value == b.value && a.crc == b.crc;
}

/* The state: what every journal record and checkpoint restates whole. */

#define RIPPLE_AUTO		0xffffffffU
#define RIPPLE_NO_BANK		0xffffffffU

enum ripple_setting {
	RIPPLE_SET_IDLE_TIMEOUT,
	RIPPLE_SET_SPIN_UP_TIME,
	RIPPLE_SET_MAX_SPIN_UPS,
	RIPPLE_SET_MAX_STARTS,
	RIPPLE_SET_WRITE_POLICY,
	RIPPLE_SET_STAGE_MAX_AGE,
	RIPPLE_SET_WIDTH,
	RIPPLE_SET_PIN_BUDGET,
	RIPPLE_SET_HOT_BUDGET,
	RIPPLE_SET_HALF_LIFE,
	RIPPLE_NR_SETTINGS
};

enum ripple_write_policy {
	RIPPLE_POLICY_STREAM,
	RIPPLE_POLICY_BURST,
};

struct ripple_frontier {
	u64 seq;	/* of the shadow bank, from 1 */
	u32 bank;
	u32 group;	/* how many groups came before in this bank */
	u32 first;	/* the group's first band */
	u32 width;
	u32 row;	/* rows before this are written; may equal the band's */
	bool reopened;	/* the bands before the group are of an earlier sequence number */
};

struct ripple_state {
	struct ripple_frontier at;
	u32 source;		/* the next shadow, or RIPPLE_NO_BANK */
	bool source_empty;
	u32 unlifted;		/* last rows of a reopened bank, with parity on the band alone */
	u64 epoch;		/* counts the times the array turned writable */
	u64 summarized;		/* summaries cover the log up to this position */
	u64 staged_since;	/* wall-clock seconds, or 0 if nothing is staged */
	u32 setting[RIPPLE_NR_SETTINGS];
};

struct ripple_disk_frontier {
	__le64 seq;
	__le32 bank;
	__le32 row;
	u8 group;
	u8 first;
	u8 width;
	u8 reopened;
	u8 unused[4];
};

struct ripple_disk_state {
	struct ripple_disk_frontier at;
	__le32 source;
	__le32 source_empty;
	__le64 epoch;
	__le64 summarized;
	__le64 staged_since;
	__le32 setting[15];
	__le32 unlifted;
};

/* The log position of the frontier.  A row's chunks follow in band order. */
static inline u64 ripple_position(const struct ripple_geometry *g,
				  const struct ripple_frontier *at)
{
	return (at->seq * RIPPLE_MAX_DISKS + at->first) * g->rows + (u64)at->row * at->width;
}

/* How many of the shadow's data bands the parity of @row covers. */
static inline u32 ripple_covered(const struct ripple_frontier *at, u32 row)
{
	return at->first + (row < at->row ? at->width : 0);
}

/* Zeroing from before this epoch must be logged before the shadow is sealed. */
static inline u64 ripple_zero_epoch(const struct ripple_state *s)
{
	return 2 * s->at.seq + s->source_empty;
}

/* The label. */

#define RIPPLE_IN_SYNC		(~0ULL)

struct ripple_seat {
	u64 id;		/* of the device that holds the slot, or 0 */
	u64 rebuilt;	/* RIPPLE_IN_SYNC, or md's recovery offset */
};

struct ripple_label {
	u8 key[RIPPLE_KEY_BYTES];
	u8 uuid[16];		/* as in md's superblock */
	struct ripple_params p;
	u32 slot;
	u64 id;			/* random; a device gets a new one when it joins */
	u64 generation;
	u64 floor;		/* a generation that all of the roster has had */
	struct ripple_seat roster[RIPPLE_MAX_SLOTS];
};

/* Every later version keeps the head, the version and the features here. */
struct ripple_disk_label {
	struct ripple_disk_head head;
	__le32 version;
	__le32 slot;
	__le64 required_features;
	__le64 optional_features;
	u8 uuid[16];
	__le32 disks;
	__le32 ssds;
	__le32 parity;
	__le32 pipeline;
	__le32 width;
	__le32 k;
	__le32 reserve;
	__le32 chunk_blocks;
	__le64 disk_blocks;
	__le64 ssd_blocks;
	__le64 id;
	__le64 generation;
	__le64 floor;
	struct {
		__le64 id;
		__le64 rebuilt;
	} roster[RIPPLE_MAX_SLOTS];

	/* Zeros in format 1. */
	__le32 options;
	__le32 first_disks;
	__le32 first_banks;
	__le32 banks;
	__le64 first_chunks;
	__le64 chunks;
	__le64 ssd_blocks_now;
	__le16 reach[RIPPLE_MAX_DISKS];
	struct {
		__le32 at;
		__le32 mib;
	} annex[RIPPLE_MAX_ANNEXES];
};

#define RIPPLE_OPTION_FIXED_PARITY	1U
#define RIPPLE_OPTION_SMALL_SECTORS	2U

/* The checkpoint and the journal. */

struct ripple_checkpoint {
	u64 number;		/* from 1 */
	u64 seq;		/* of the first record that is not in the table */
	u32 chain;		/* the crc of the record before that */
	u32 half;		/* the journal half that it opens */
	struct ripple_entry root;
	u32 raised;		/* levels that the tree at the root has gained since creation */
	struct ripple_state state;
};

struct ripple_disk_checkpoint {
	struct ripple_disk_head head;
	__le64 number;
	__le64 seq;
	__le32 chain;
	__le32 half;
	struct ripple_disk_entry root;
	__le32 raised;
	struct ripple_disk_state state;
};

struct ripple_disk_change {
	__le64 index;
	struct ripple_disk_entry entry;
} __packed;

/* Fills whole blocks; the crc covers them all. */
struct ripple_disk_record {
	struct ripple_disk_head head;
	__le64 seq;
	__le32 chain;
	__le32 count;
	struct ripple_disk_state state;
	struct ripple_disk_change change[];
};

static inline u32 ripple_record_blocks(u32 count)
{
	return (sizeof(struct ripple_disk_record) + (u64)count * sizeof(struct ripple_disk_change) +
		RIPPLE_BLOCK - 1) >> RIPPLE_BLOCK_SHIFT;
}

/* The most changes that all the records in one half may hold. */
static inline u32 ripple_half_changes(const struct ripple_geometry *g)
{
	return (g->journal_half / 2 - 1) * (RIPPLE_BLOCK / sizeof(struct ripple_disk_change));
}

/* In the log: summaries and zero maps.  Each fills a chunk. */

struct ripple_summary {
	struct ripple_frontier at;	/* at.row is its own row */
	u32 band;
	u64 epoch;
	u64 committed;			/* the log was durable up to here */
	u64 born;			/* the bank's entry: at.seq, unless it is reopened */
	struct ripple_lineup lineup;
};

/* Describes its own band from the start of the segment to the row before it. */
struct ripple_disk_summary {
	struct ripple_disk_head head;
	struct ripple_disk_frontier at;
	__le32 band;
	__le32 tag;			/* a hash of the other fields, which parity cannot forge */
	__le64 epoch;
	__le64 committed;
	struct ripple_disk_entry entry[];
};

/* Follows the room for a whole segment's entries.  Zeros in format 1. */
struct ripple_disk_lineup {
	__le64 born;
	u8 disk[RIPPLE_MAX_DISKS];
	u8 bands;
} __packed;

/*
 * Copies of a chunk from before @position are void unless its bit is set in
 * @mapped.  Bit n is bit n % 8 of byte n / 8.
 */
struct ripple_disk_zero_map {
	__le64 position;
	__le64 region;
	u8 mapped[RIPPLE_REGION_CHUNKS / 8];
	u8 lost[RIPPLE_REGION_CHUNKS / 8];
};

static inline u32 ripple_crc(const void *data, size_t len)
{
	return ~crc32c(~0U, data, len);
}

void ripple_seal(void *data, size_t len, u32 magic, const u8 *key);

void ripple_state_init(const struct ripple_geometry *g, struct ripple_state *s);
bool ripple_setting_valid(const struct ripple_geometry *g, enum ripple_setting which, u32 value);
bool ripple_extent_valid(const struct ripple_geometry *g, u64 first, u64 blocks);
bool ripple_place_valid(const struct ripple_geometry *g, u64 place);
bool ripple_entry_valid(const struct ripple_geometry *g, u64 index, struct ripple_entry e);

void ripple_label_encode(void *block, const struct ripple_label *l);
int ripple_label_decode(const void *block, struct ripple_label *l);

void ripple_checkpoint_encode(void *block, const u8 *key, const struct ripple_checkpoint *c);
int ripple_checkpoint_decode(const struct ripple_geometry *g, const void *block,
			     const u8 *key, struct ripple_checkpoint *c);

u32 ripple_record_encode(struct ripple_disk_record *d, const u8 *key, u64 seq, u32 chain,
			 u32 count, const struct ripple_state *s);
int ripple_record_peek(const struct ripple_geometry *g, const void *block, const u8 *key);
int ripple_record_decode(const struct ripple_geometry *g, const struct ripple_disk_record *d,
			 u32 room, const u8 *key, struct ripple_state *s);

void ripple_summary_encode(const struct ripple_geometry *g, void *chunk, const u8 *key,
			   const struct ripple_summary *s);
int ripple_summary_decode(const struct ripple_geometry *g, const void *chunk, const u8 *key,
			  u64 place, struct ripple_summary *s);
int ripple_summary_peek(const struct ripple_geometry *g, const void *chunk, const u8 *key,
			struct ripple_summary *s);

/* roster.c */

enum ripple_standing {
	RIPPLE_CURRENT,
	RIPPLE_REBUILDING,
	RIPPLE_FOREIGN,
	RIPPLE_SWAPPED,
	RIPPLE_STALE,
};

bool ripple_label_newer(const struct ripple_label *a, const struct ripple_label *b);
bool ripple_slot_was_added(const struct ripple_label *l);
enum ripple_standing ripple_judge(const struct ripple_label *newest,
				  const struct ripple_label *l, u32 slot);
const char *ripple_standing_text(enum ripple_standing standing);

#endif
