// SPDX-License-Identifier: GPL-2.0
/*
 * Encoding and checking of the structures in format.h.  The decoders trust
 * nothing, and return:
 *
 *   -ENODATA		this is no such structure, or not this array's
 *   -EBADMSG		it is torn or rotten
 *   -EUCLEAN		its checksum is right but its contents are impossible
 *   -EPROTONOSUPPORT	a later release wrote it
 */
#include "format.h"

/* Keeps log positions, and the checkpoint numbers in pointers, within 64 bits. */
#define MAX_POSITION_BITS	62
#define TAG_MULTIPLIER		0x9e3779b97f4a7c15ULL

static_assert(sizeof(struct ripple_disk_head) == 24);
static_assert(sizeof(struct ripple_disk_page) == RIPPLE_BLOCK);
static_assert(sizeof(struct ripple_disk_state) == 120);
static_assert(sizeof(struct ripple_disk_label) == 1552);
static_assert(sizeof(struct ripple_disk_checkpoint) == 184);
static_assert(sizeof(struct ripple_disk_record) == 160);
static_assert(sizeof(struct ripple_disk_summary) == 72);
static_assert(sizeof(struct ripple_disk_summary) +
	      RIPPLE_SEGMENT_ROWS * sizeof(struct ripple_disk_entry) +
	      sizeof(struct ripple_disk_lineup) <= RIPPLE_MIN_CHUNK * RIPPLE_BLOCK);
static_assert(sizeof(struct ripple_disk_zero_map) <= RIPPLE_MIN_CHUNK * RIPPLE_BLOCK);

static u32 body_crc(const void *data, size_t len)
{
	size_t skip = offsetof(struct ripple_disk_head, key);

	return ripple_crc((const u8 *)data + skip, len - skip);
}

void ripple_seal(void *data, size_t len, u32 magic, const u8 *key)
{
	struct ripple_disk_head *head = data;

	head->magic = cpu_to_le32(magic);
	memmove(head->key, key, RIPPLE_KEY_BYTES);
	head->crc = cpu_to_le32(body_crc(data, len));
}

static bool opens_with(const void *data, u32 magic, const u8 *key)
{
	const struct ripple_disk_head *head = data;

	return le32_to_cpu(head->magic) == magic && !memcmp(head->key, key, RIPPLE_KEY_BYTES);
}

static int check_seal(const void *data, size_t len, u32 magic, const u8 *key)
{
	const struct ripple_disk_head *head = data;

	if (!opens_with(data, magic, key))
		return -ENODATA;
	return le32_to_cpu(head->crc) == body_crc(data, len) ? 0 : -EBADMSG;
}

/* The state of a new array. */
void ripple_state_init(const struct ripple_geometry *g, struct ripple_state *s)
{
	memset(s, 0, sizeof(*s));
	s->at.seq = 1;
	s->at.width = g->p.width;
	s->source = RIPPLE_NO_BANK;
	s->summarized = ripple_position(g, &s->at);
	s->setting[RIPPLE_SET_IDLE_TIMEOUT] = 120;
	s->setting[RIPPLE_SET_SPIN_UP_TIME] = RIPPLE_AUTO;
	s->setting[RIPPLE_SET_MAX_SPIN_UPS] = 4;
	s->setting[RIPPLE_SET_MAX_STARTS] = 48;
	s->setting[RIPPLE_SET_WRITE_POLICY] = RIPPLE_POLICY_STREAM;
	s->setting[RIPPLE_SET_STAGE_MAX_AGE] = g->p.ssds == 1 ? 3600 : 86400;
	s->setting[RIPPLE_SET_WIDTH] = g->p.width;
	s->setting[RIPPLE_SET_PIN_BUDGET] = RIPPLE_AUTO;
	s->setting[RIPPLE_SET_HOT_BUDGET] = RIPPLE_AUTO;
	s->setting[RIPPLE_SET_HALF_LIFE] = 3 * 86400;
}

bool ripple_setting_valid(const struct ripple_geometry *g, enum ripple_setting which, u32 value)
{
	const u32 day = 86400;

	switch (which) {
	case RIPPLE_SET_IDLE_TIMEOUT:
		return value == RIPPLE_AUTO || value <= 7 * day;
	case RIPPLE_SET_SPIN_UP_TIME:
		return value == RIPPLE_AUTO || value <= 3600;
	case RIPPLE_SET_MAX_SPIN_UPS:
		return value >= 1 && value <= RIPPLE_MAX_DISKS;
	case RIPPLE_SET_MAX_STARTS:
		return value <= day;
	case RIPPLE_SET_WRITE_POLICY:
		return value <= RIPPLE_POLICY_BURST;
	case RIPPLE_SET_STAGE_MAX_AGE:
		return value >= 1 && value <= 365 * day;
	case RIPPLE_SET_WIDTH:
		return value == RIPPLE_AUTO || (value >= 1 && value <= g->bands);
	case RIPPLE_SET_PIN_BUDGET:
	case RIPPLE_SET_HOT_BUDGET:
		return true;
	case RIPPLE_SET_HALF_LIFE:
		return value <= 365 * day;
	default:
		return false;
	}
}

/* Whether the bank has that band now is not asked: a record may be older than its lineup. */
bool ripple_place_valid(const struct ripple_geometry *g, u64 place)
{
	u32 bank = ripple_place_bank(place), band = ripple_place_band(place);
	u32 row = ripple_place_row(place);

	return place == ripple_place(bank, band, row) && bank < g->banks && band < g->bands &&
	       row < g->rows && row != ripple_summary_row(g, row);
}

static bool summary_entry_valid(const struct ripple_geometry *g, u64 value)
{
	return value == RIPPLE_NO_CHUNK || ripple_named_chunk(g, value) != RIPPLE_NO_CHUNK;
}

static bool stage_entry_valid(const struct ripple_geometry *g, u64 value)
{
	const u64 optional = RIPPLE_STAGE_ZERO | RIPPLE_STAGE_CLEAN | RIPPLE_STAGE_KEEP;
	u64 missing = ripple_stage_missing(value);

	if (missing && (!g->p.small_sectors || missing == RIPPLE_ALL_SECTORS ||
			(value & (RIPPLE_STAGE_ZERO | RIPPLE_STAGE_CLEAN))))
		return false;
	value ^= missing << RIPPLE_STAGE_MISSING_SHIFT;
	return (value & ~(optional | RIPPLE_STAGE_BLOCK)) == RIPPLE_STAGE_USED &&
	       (value & RIPPLE_STAGE_BLOCK) < g->chunks * g->p.chunk_blocks;
}

/* May a pin list these blocks of the array? */
bool ripple_extent_valid(const struct ripple_geometry *g, u64 first, u64 blocks)
{
	u64 end = g->chunks * g->p.chunk_blocks;

	return blocks && blocks == (u32)blocks && first < end && blocks <= end - first;
}

static bool pin_entry_valid(const struct ripple_geometry *g, struct ripple_entry e)
{
	if ((e.value & RIPPLE_PIN_KIND) == RIPPLE_PIN_EXTENT)
		return ripple_extent_valid(g, e.value & ~RIPPLE_PIN_KIND, e.crc);
	return e.value & RIPPLE_PIN_KIND;
}

static bool live_entry_valid(const struct ripple_geometry *g, u32 band, u64 value)
{
	u32 count = value, disk = value >> RIPPLE_LIVE_DISK_SHIFT;

	if (disk > (g->p.format == 2 ? g->p.disks : 0))
		return false;
	if (band < g->bands)
		return count <= g->data_rows;
	return !count && band >= RIPPLE_LINEUP_PARITY(g->p.parity - 1);
}

/* May entry @index of the table hold @e? */
bool ripple_entry_valid(const struct ripple_geometry *g, u64 index, struct ripple_entry e)
{
	u64 n;

	if (!e.value)
		return index < g->level_start[1] * RIPPLE_PAGE_ENTRIES && !e.crc;

	switch (ripple_index_section(g, index, &n)) {
	case RIPPLE_T_BANK:
	case RIPPLE_T_REGION:
		return true;
	case RIPPLE_T_LIVE:
		return live_entry_valid(g, n % RIPPLE_MAX_DISKS, e.value);
	case RIPPLE_T_SUMMARY:
		return summary_entry_valid(g, e.value);
	case RIPPLE_T_IPARITY:
		return e.value == RIPPLE_IPARITY_BAND ||
		       (e.value >= RIPPLE_IPARITY_SSD(0, 0) &&
			e.value <= RIPPLE_IPARITY_SSD(g->p.ssds - 1, 1));
	case RIPPLE_T_STAGE:
		return n < g->stage_slots && stage_entry_valid(g, e.value);
	case RIPPLE_T_SHELF:
		return n < g->shelf_slots && e.value <= g->chunks;
	case RIPPLE_T_PIN:
		return n < g->pin_entries && pin_entry_valid(g, e);
	case RIPPLE_T_MAP:
		return e.value == RIPPLE_LOST || ripple_place_valid(g, e.value);
	default:
		return false;
	}
}

static void frontier_encode(struct ripple_disk_frontier *d, const struct ripple_frontier *at)
{
	d->seq = cpu_to_le64(at->seq);
	d->bank = cpu_to_le32(at->bank);
	d->row = cpu_to_le32(at->row);
	d->group = at->group;
	d->first = at->first;
	d->width = at->width;
	d->reopened = at->reopened;
	memset(d->unused, 0, sizeof(d->unused));
}

static bool frontier_decode(const struct ripple_geometry *g, const struct ripple_disk_frontier *d,
			    struct ripple_frontier *at)
{
	at->seq = le64_to_cpu(d->seq);
	at->bank = le32_to_cpu(d->bank);
	at->row = le32_to_cpu(d->row);
	at->group = d->group;
	at->first = d->first;
	at->width = d->width;
	at->reopened = d->reopened;
	if (at->reopened && (g->p.format < 2 || at->group != 1))
		return false;
	return at->seq &&
	       at->seq < div_u64((1ULL << MAX_POSITION_BITS) / RIPPLE_MAX_DISKS, g->rows) &&
	       at->bank < g->banks && at->row <= g->rows && at->width &&
	       at->first + at->width <= g->bands &&
	       at->group <= at->first && !at->group == !at->first;
}

static void state_encode(struct ripple_disk_state *d, const struct ripple_state *s)
{
	int i;

	memset(d, 0, sizeof(*d));
	frontier_encode(&d->at, &s->at);
	d->source = cpu_to_le32(s->source);
	d->source_empty = cpu_to_le32(s->source_empty);
	d->unlifted = cpu_to_le32(s->unlifted);
	d->epoch = cpu_to_le64(s->epoch);
	d->summarized = cpu_to_le64(s->summarized);
	d->staged_since = cpu_to_le64(s->staged_since);
	for (i = 0; i < RIPPLE_NR_SETTINGS; i++)
		d->setting[i] = cpu_to_le32(s->setting[i]);
}

static bool state_decode(const struct ripple_geometry *g, const struct ripple_disk_state *d,
			 struct ripple_state *s)
{
	int i;

	if (!frontier_decode(g, &d->at, &s->at))
		return false;
	s->source = le32_to_cpu(d->source);
	s->source_empty = le32_to_cpu(d->source_empty);
	s->unlifted = le32_to_cpu(d->unlifted);
	s->epoch = le64_to_cpu(d->epoch);
	s->summarized = le64_to_cpu(d->summarized);
	s->staged_since = le64_to_cpu(d->staged_since);
	for (i = 0; i < RIPPLE_NR_SETTINGS; i++) {
		s->setting[i] = le32_to_cpu(d->setting[i]);
		if (!ripple_setting_valid(g, i, s->setting[i]))
			return false;
	}
	if (s->summarized > ripple_position(g, &s->at) ||
	    s->unlifted > (s->at.reopened ? g->rows - s->at.row : 0))
		return false;
	if (s->source == RIPPLE_NO_BANK)
		return !s->source_empty;
	return s->source < g->banks && s->source != s->at.bank;
}

static void shape_encode(struct ripple_disk_label *d, const struct ripple_params *p)
{
	int i;

	d->options = cpu_to_le32((p->fixed_parity ? RIPPLE_OPTION_FIXED_PARITY : 0) |
				 (p->small_sectors ? RIPPLE_OPTION_SMALL_SECTORS : 0));
	d->first_disks = cpu_to_le32(p->first.disks);
	d->first_banks = cpu_to_le32(p->first.banks);
	d->first_chunks = cpu_to_le64(p->first.chunks);
	d->banks = cpu_to_le32(p->now.banks);
	d->chunks = cpu_to_le64(p->now.chunks);
	d->ssd_blocks_now = cpu_to_le64(p->now.ssd_blocks);
	for (i = 0; i < RIPPLE_MAX_DISKS; i++)
		d->reach[i] = cpu_to_le16(p->now.reach[i]);
	for (i = 0; i < RIPPLE_MAX_ANNEXES; i++) {
		d->annex[i].at = cpu_to_le32(p->now.annex[i].at);
		d->annex[i].mib = cpu_to_le32(p->now.annex[i].mib);
	}
}

static bool shape_decode(const struct ripple_disk_label *d, struct ripple_params *p)
{
	u32 options = le32_to_cpu(d->options);
	int i;

	p->fixed_parity = !!(options & RIPPLE_OPTION_FIXED_PARITY);
	p->small_sectors = !!(options & RIPPLE_OPTION_SMALL_SECTORS);
	p->first.disks = le32_to_cpu(d->first_disks);
	p->first.banks = le32_to_cpu(d->first_banks);
	p->first.chunks = le64_to_cpu(d->first_chunks);
	p->now.banks = le32_to_cpu(d->banks);
	p->now.chunks = le64_to_cpu(d->chunks);
	p->now.ssd_blocks = le64_to_cpu(d->ssd_blocks_now);
	for (i = 0; i < RIPPLE_MAX_DISKS; i++)
		p->now.reach[i] = le16_to_cpu(d->reach[i]);
	for (i = 0; i < RIPPLE_MAX_ANNEXES; i++) {
		p->now.annex[i].at = le32_to_cpu(d->annex[i].at);
		p->now.annex[i].mib = le32_to_cpu(d->annex[i].mib);
	}
	return !(options & ~(RIPPLE_OPTION_FIXED_PARITY | RIPPLE_OPTION_SMALL_SECTORS));
}

void ripple_label_encode(void *block, const struct ripple_label *l)
{
	struct ripple_disk_label *d = block;
	int i;

	memset(block, 0, RIPPLE_BLOCK);
	d->version = cpu_to_le32(l->p.format ?: 1);
	d->slot = cpu_to_le32(l->slot);
	memcpy(d->uuid, l->uuid, sizeof(d->uuid));
	d->disks = cpu_to_le32(l->p.disks);
	d->ssds = cpu_to_le32(l->p.ssds);
	d->parity = cpu_to_le32(l->p.parity);
	d->pipeline = cpu_to_le32(l->p.pipeline);
	d->width = cpu_to_le32(l->p.width);
	d->k = cpu_to_le32(l->p.k);
	d->reserve = cpu_to_le32(l->p.reserve);
	d->chunk_blocks = cpu_to_le32(l->p.chunk_blocks);
	d->disk_blocks = cpu_to_le64(l->p.disk_blocks);
	d->ssd_blocks = cpu_to_le64(l->p.ssd_blocks);
	d->id = cpu_to_le64(l->id);
	d->generation = cpu_to_le64(l->generation);
	d->floor = cpu_to_le64(l->floor);
	for (i = 0; i < RIPPLE_MAX_SLOTS; i++) {
		d->roster[i].id = cpu_to_le64(l->roster[i].id);
		d->roster[i].rebuilt = cpu_to_le64(l->roster[i].rebuilt);
	}
	if (l->p.format == 2)
		shape_encode(d, &l->p);
	ripple_seal(block, RIPPLE_BLOCK, RIPPLE_LABEL_MAGIC, l->key);
}

int ripple_label_decode(const void *block, struct ripple_label *l)
{
	const struct ripple_disk_label *d = block;
	struct ripple_geometry g;
	int i, err;

	err = check_seal(block, RIPPLE_BLOCK, RIPPLE_LABEL_MAGIC, d->head.key);
	if (err)
		return err;
	if (le32_to_cpu(d->version) - 1 >= RIPPLE_FORMAT_VERSION ||
	    (le64_to_cpu(d->required_features) & ~RIPPLE_KNOWN_FEATURES))
		return -EPROTONOSUPPORT;

	memset(l, 0, sizeof(*l));
	memcpy(l->key, d->head.key, sizeof(l->key));
	memcpy(l->uuid, d->uuid, sizeof(l->uuid));
	l->slot = le32_to_cpu(d->slot);
	l->p.format = le32_to_cpu(d->version);
	l->p.disks = le32_to_cpu(d->disks);
	l->p.ssds = le32_to_cpu(d->ssds);
	l->p.parity = le32_to_cpu(d->parity);
	l->p.pipeline = le32_to_cpu(d->pipeline);
	l->p.width = le32_to_cpu(d->width);
	l->p.k = le32_to_cpu(d->k);
	l->p.reserve = le32_to_cpu(d->reserve);
	l->p.chunk_blocks = le32_to_cpu(d->chunk_blocks);
	l->p.disk_blocks = le64_to_cpu(d->disk_blocks);
	l->p.ssd_blocks = le64_to_cpu(d->ssd_blocks);
	l->id = le64_to_cpu(d->id);
	l->generation = le64_to_cpu(d->generation);
	l->floor = le64_to_cpu(d->floor);
	for (i = 0; i < RIPPLE_MAX_SLOTS; i++) {
		l->roster[i].id = le64_to_cpu(d->roster[i].id);
		l->roster[i].rebuilt = le64_to_cpu(d->roster[i].rebuilt);
	}
	if (l->p.format == 2 && !shape_decode(d, &l->p))
		return -EUCLEAN;
	if (ripple_geometry_init(&g, &l->p) || l->slot >= g.slots || !l->id ||
	    l->floor > l->generation)
		return -EUCLEAN;
	return 0;
}

void ripple_checkpoint_encode(void *block, const u8 *key, const struct ripple_checkpoint *c)
{
	struct ripple_disk_checkpoint *d = block;

	memset(block, 0, RIPPLE_BLOCK);
	d->number = cpu_to_le64(c->number);
	d->seq = cpu_to_le64(c->seq);
	d->chain = cpu_to_le32(c->chain);
	d->half = cpu_to_le32(c->half);
	ripple_entry_put(&d->root, c->root);
	d->raised = cpu_to_le32(c->raised);
	state_encode(&d->state, &c->state);
	ripple_seal(block, RIPPLE_BLOCK, RIPPLE_CHECKPOINT_MAGIC, key);
}

int ripple_checkpoint_decode(const struct ripple_geometry *g, const void *block,
			     const u8 *key, struct ripple_checkpoint *c)
{
	const struct ripple_disk_checkpoint *d = block;
	int err = check_seal(block, RIPPLE_BLOCK, RIPPLE_CHECKPOINT_MAGIC, key);

	if (err)
		return err;
	c->number = le64_to_cpu(d->number);
	c->seq = le64_to_cpu(d->seq);
	c->chain = le32_to_cpu(d->chain);
	c->half = le32_to_cpu(d->half);
	c->root = ripple_entry_get(&d->root);
	c->raised = le32_to_cpu(d->raised);
	if (!c->number || c->number >> MAX_POSITION_BITS || c->half > 1 ||
	    c->raised > g->levels - g->first_levels || !state_decode(g, &d->state, &c->state))
		return -EUCLEAN;
	return 0;
}

/* Finishes a record whose changes are in place, and returns its blocks. */
u32 ripple_record_encode(struct ripple_disk_record *d, const u8 *key, u64 seq, u32 chain,
			 u32 count, const struct ripple_state *s)
{
	u32 blocks = ripple_record_blocks(count);
	size_t used = sizeof(*d) + count * sizeof(d->change[0]);

	d->seq = cpu_to_le64(seq);
	d->chain = cpu_to_le32(chain);
	d->count = cpu_to_le32(count);
	state_encode(&d->state, s);
	memset((u8 *)d + used, 0, blocks * RIPPLE_BLOCK - used);
	ripple_seal(d, blocks * RIPPLE_BLOCK, RIPPLE_RECORD_MAGIC, key);
	return blocks;
}

/* How many blocks a record claims, from its first one.  Nothing is verified. */
int ripple_record_peek(const struct ripple_geometry *g, const void *block, const u8 *key)
{
	const struct ripple_disk_record *d = block;

	if (!opens_with(block, RIPPLE_RECORD_MAGIC, key))
		return -ENODATA;
	if (le32_to_cpu(d->count) > ripple_half_changes(g))
		return -EBADMSG;
	return ripple_record_blocks(le32_to_cpu(d->count));
}

/* Checks a record that has @room blocks to lie in, and returns its blocks. */
int ripple_record_decode(const struct ripple_geometry *g, const struct ripple_disk_record *d,
			 u32 room, const u8 *key, struct ripple_state *s)
{
	int blocks = room ? ripple_record_peek(g, d, key) : -ENODATA;
	int err;
	u32 i;

	if (blocks < 0)
		return blocks;
	if ((u32)blocks > room)
		return -EBADMSG;
	err = check_seal(d, blocks * RIPPLE_BLOCK, RIPPLE_RECORD_MAGIC, key);
	if (err)
		return err;
	for (i = 0; i < le32_to_cpu(d->count); i++)
		if (!ripple_entry_valid(g, le64_to_cpu(d->change[i].index),
					ripple_entry_get(&d->change[i].entry)))
			return -EUCLEAN;
	return state_decode(g, &d->state, s) ? blocks : -EUCLEAN;
}

/*
 * A crc is linear, so the XOR of three summaries is sealed like one.  That is
 * what a row gives back if its parity is from an earlier life of the bank.
 */
static u32 summary_tag(const struct ripple_summary *s)
{
	const u64 field[] = { s->at.seq, s->band, s->epoch, s->committed };
	u64 hash = 0;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(field); i++) {
		hash = (hash ^ field[i]) * TAG_MULTIPLIER;
		hash ^= hash >> 32;
	}
	return hash;
}

static size_t lineup_offset(void)
{
	return sizeof(struct ripple_disk_summary) +
	       RIPPLE_SEGMENT_ROWS * sizeof(struct ripple_disk_entry);
}

static bool lineup_decode(const struct ripple_geometry *g, const struct ripple_disk_lineup *d,
			  struct ripple_summary *s)
{
	u32 end = s->at.first + s->at.width;

	s->born = d->bands ? le64_to_cpu(d->born) : s->at.seq;
	s->lineup.bands = d->bands;
	memcpy(s->lineup.disk, d->disk, sizeof(d->disk));
	if (!d->bands)
		ripple_lineup_default(g, s->at.bank, &s->lineup);
	if (!ripple_lineup_valid(g, &s->lineup))
		return false;
	if (s->at.reopened)
		return s->born && s->born < s->at.seq && end == s->lineup.bands;
	return s->born == s->at.seq && end <= s->lineup.bands;
}

/* Finishes a summary whose entries are in place in a zeroed chunk. */
void ripple_summary_encode(const struct ripple_geometry *g, void *chunk, const u8 *key,
			   const struct ripple_summary *s)
{
	struct ripple_disk_lineup *lineup = (void *)((u8 *)chunk + lineup_offset());
	struct ripple_disk_summary *d = chunk;

	if (g->p.format == 2) {
		lineup->born = cpu_to_le64(s->born);
		lineup->bands = s->lineup.bands;
		memcpy(lineup->disk, s->lineup.disk, sizeof(lineup->disk));
	}
	frontier_encode(&d->at, &s->at);
	d->band = cpu_to_le32(s->band);
	d->tag = cpu_to_le32(summary_tag(s));
	d->epoch = cpu_to_le64(s->epoch);
	d->committed = cpu_to_le64(s->committed);
	ripple_seal(chunk, ripple_chunk_bytes(g), RIPPLE_SUMMARY_MAGIC, key);
}

/* For a caller that does not know the band yet, and checks the place itself. */
int ripple_summary_peek(const struct ripple_geometry *g, const void *chunk, const u8 *key,
			struct ripple_summary *s)
{
	const struct ripple_disk_summary *d = chunk;
	int err = check_seal(chunk, ripple_chunk_bytes(g), RIPPLE_SUMMARY_MAGIC, key);
	u32 i;

	if (err)
		return err;
	s->band = le32_to_cpu(d->band);
	s->epoch = le64_to_cpu(d->epoch);
	s->committed = le64_to_cpu(d->committed);
	if (!frontier_decode(g, &d->at, &s->at) || s->at.row == g->rows ||
	    s->band < s->at.first || s->band >= s->at.first + s->at.width)
		return -EUCLEAN;
	if (le32_to_cpu(d->tag) != summary_tag(s))
		return -ENODATA;
	if (!lineup_decode(g, (const void *)((const u8 *)chunk + lineup_offset()), s))
		return -EUCLEAN;
	for (i = 0; i < s->at.row % RIPPLE_SEGMENT_ROWS; i++)
		if (!summary_entry_valid(g, le64_to_cpu(d->entry[i].value)))
			return -EUCLEAN;
	return 0;
}

/* @place is where @chunk was read: a summary anywhere else is somebody's data. */
int ripple_summary_decode(const struct ripple_geometry *g, const void *chunk, const u8 *key,
			  u64 place, struct ripple_summary *s)
{
	int err = ripple_summary_peek(g, chunk, key, s);

	return err ?: place == ripple_place(s->at.bank, s->band, s->at.row) ? 0 : -ENODATA;
}
