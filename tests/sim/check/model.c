// SPDX-License-Identifier: GPL-2.0
/*
 * The versions that each block may have.  One stays possible for reads until a
 * later write is acknowledged, and for a restart until that is flushed.  Time is
 * a count of marks, so that no two things happen at once.  A cell is what has a
 * history of its own: a block, or with block=512 a sector.
 */
#include "check.h"

#define MAX_RUNS	12
#define MAX_VERSIONS	8
#define MAX_READS	16
#define NEVER		U32_MAX
#define ZEROS		0
#define MIXER		0x9e3779b97f4a7c15ULL
#define UNMIXER		0xf1de83e19937733dULL

struct history {
	struct {
		u32 number, replaced;
	} version[MAX_VERSIONS];
	u32 fua;		/* when the last write with FUA was acknowledged */
	u32 written;		/* when a write last ended, or NEVER while one runs */
	u32 count;
	/* The disks alone give this version or a later, or perhaps zeros. */
	u32 drained, draining;
	bool drained_zeros, draining_zeros;
	bool salvaged;		/* that is all that is known */
};

u32 model_blocks __lasting;
bool model_writes_zeros __lasting;
bool model_grows;

static struct {
	struct history *cell;
	u32 cells, shift;		/* a cell is 2^shift sectors */
	unsigned long *suspect;		/* chunks that were written since they were verified */
	u32 run, most;			/* blocks */
	u64 stride, salt;
	u32 clock, versions, flushed;
	u32 first_write;		/* acknowledged since the restart, or NEVER */
	u32 read[MAX_READS], reads;
} m __lasting;

static u32 nr_chunks(void)
{
	return model_blocks / geometry.p.chunk_blocks;
}

void model_init(void)
{
	u64 span = geometry.chunks + (model_grows ? geometry.chunks / 2 : 0);
	u32 n, chunk = geometry.p.chunk_blocks;

	m.run = RUN_CHUNKS * chunk;
	m.most = min_t(u64, model_grows ? U32_MAX : span * chunk, m.run * MAX_RUNS);
	m.stride = RUN_CHUNKS;
	if (geometry.chunks > MAX_RUNS * RUN_CHUNKS)
		m.stride = (span - RUN_CHUNKS) / (MAX_RUNS - 1);
	m.stride *= chunk;
	m.shift = geometry.p.small_sectors ? 0 : ilog2(PAGE_SECTORS);
	m.cells = (m.most * PAGE_SECTORS) >> m.shift;
	m.cell = lasting_alloc(array_size(m.cells, sizeof(*m.cell)));
	m.suspect = lasting_alloc(BITS_TO_LONGS(m.most / chunk) * sizeof(long));
	bitmap_zero(m.suspect, m.most / chunk);
	for (n = 0; n < m.cells; n++)
		m.cell[n] = (struct history){
			{ { ZEROS, NEVER } }, .count = 1, .drained_zeros = true,
		};
	m.salt = get_random_u64();
	m.first_write = NEVER;
	model_follow_size();
}

/* A cut undoes growth only if nothing has been written since. */
void model_follow_size(void)
{
	u64 size = geometry.chunks * geometry.p.chunk_blocks;

	model_blocks = min_t(u64, size / m.stride * m.run + min_t(u64, size % m.stride, m.run), m.most);
}

sector_t model_sector(u32 block)
{
	return (block / m.run * m.stride + block % m.run) * PAGE_SECTORS;
}

/* How many blocks from @block on follow one another in the array. */
u32 model_run_from(u32 block)
{
	return min(rounddown(block, m.run) + m.run, model_blocks) - block;
}

/* Names sectors of the model as blocks, and eighths of them.  The next call overwrites it. */
const char *model_text(u64 first, u32 count)
{
	static char text[48];

	if ((first | count) % PAGE_SECTORS)
		sprintf(text, "%llu.%llu+%u.%u", first / PAGE_SECTORS, first % PAGE_SECTORS,
			count / PAGE_SECTORS, count % PAGE_SECTORS);
	else
		sprintf(text, "%llu+%u", first / PAGE_SECTORS, count / PAGE_SECTORS);
	return text;
}

static struct history *history_of(u32 sector)
{
	return &m.cell[sector >> m.shift];
}

#define for_each_cell(h, first, count) \
	for (h = history_of(first); h < history_of((first) + (count)); h++)

/* A block that is written whole repeats one word, which drives store cheaply. */
static u32 name_of(u32 sector, bool whole)
{
	return whole ? sector / PAGE_SECTORS : sector | BIT(31);
}

static u64 word_of(u32 name, u32 version)
{
	u64 word = (((u64)name << 32 | version) ^ m.salt) * MIXER;

	return version == ZEROS ? 0 : word ^ word >> 32;
}

/* NEVER if @data is none of this cell's. */
static u32 version_in(u32 sector, const u64 *data)
{
	u64 word = *data, plain = ((word ^ word >> 32) * UNMIXER) ^ m.salt;
	u32 name = plain >> 32;

	if (m.shift ? !page_is_filled(data, word) : memcmp(data, data + 1, SECTOR_SIZE - 8))
		return NEVER;
	if (!word)
		return ZEROS;
	return name == name_of(sector, true) || name == name_of(sector, false) ? (u32)plain : NEVER;
}

u32 model_mark(void)
{
	return ++m.clock;
}

/* Drops the versions that were replaced by @time, and durably so. */
static void forget(struct history *h, u32 time)
{
	u32 n, kept = 0;

	time = min(time, max(m.flushed, h->fua));
	for (n = 0; n < h->count; n++)
		if (h->version[n].replaced > time)
			h->version[kept++] = h->version[n];
	h->count = kept;
}

/* Writes to one cell do not overlap, and the model has room for only so many. */
bool model_may_write(u32 first, u32 count)
{
	struct history *h;

	for_each_cell(h, first, count) {
		forget(h, m.reads ? m.read[0] : NEVER);
		if (h->written == NEVER || h->count == MAX_VERSIONS || h->salvaged)
			return false;
	}
	return true;
}

static void fill(u32 first, u32 count, u64 *data, u32 version)
{
	u32 n, end = first + count;

	while (first < end) {
		bool whole = !(first % PAGE_SECTORS) && end - first >= PAGE_SECTORS;
		u64 word = word_of(name_of(first, whole), version);
		u32 sectors = whole ? PAGE_SECTORS : 1;

		if (whole)
			page_fill(data, word);
		for (n = 0; !whole && n < SECTOR_SIZE / sizeof(word); n++)
			data[n] = word;
		data += sectors * SECTOR_SIZE / sizeof(word);
		first += sectors;
	}
}

/* Fills in @data, which is NULL for zeroing. */
void model_write_begin(u32 first, u32 count, void *data)
{
	bool zeros = model_writes_zeros ? one_in(40) : false;
	u32 version = !data || zeros ? ZEROS : ++m.versions;
	u32 chunk_cells = m.cells / nr_chunks();
	struct history *h;

	trace("version %u of %s", version, model_text(first, count));
	for_each_cell(h, first, count) {
		h->version[h->count].number = version;
		h->version[h->count++].replaced = NEVER;
		h->written = NEVER;
		h->drained_zeros |= version == ZEROS;
		h->draining_zeros |= version == ZEROS;
		set_bit((h - m.cell) / chunk_cells, m.suspect);
	}
	if (data)
		fill(first, count, data, version);
}

void model_write_end(u32 first, u32 count, bool ok, bool fua)
{
	u32 n, time = model_mark();
	struct history *h;

	for_each_cell(h, first, count) {
		h->written = time;
		for (n = 0; ok && n < h->count - 1; n++)
			h->version[n].replaced = min(h->version[n].replaced, time);
		if (ok && fua)
			h->fua = time;
	}
	if (ok && count)
		m.first_write = min(m.first_write, time);
}

/*
 * A flush that began at @mark has ended.  One with no write before it promises
 * nothing, not even for what reads have shown of the writes before a cut.
 */
void model_flushed(u32 mark)
{
	if (m.first_write < mark)
		m.flushed = max(m.flushed, mark);
}

u32 model_read_begin(void)
{
	m.read[m.reads] = model_mark();
	return m.read[m.reads++];
}

static void __noreturn wrong_data(u32 sector, u32 found)
{
	const char *block = model_text(sector, 1 << m.shift);
	const struct history *h = history_of(sector);
	u32 n;

	for (n = 0; n < h->count; n++)
		trace("block %s may be version %u until mark %d; now is %u, flushed is %u", block,
		      h->version[n].number, h->version[n].replaced, m.clock, m.flushed);
	if (found == NEVER)
		fail("promise 5: block %s holds what was never written there", block);
	fail("promise %s: block %s has version %u", h->salvaged ? "4" : "2 or 5", block, found);
}

static void check_salvaged(struct history *h, u32 sector, u32 found)
{
	if (found == ZEROS ? !h->drained_zeros : found < h->drained)
		wrong_data(sector, found);
	h->version[0].number = found;
	h->version[0].replaced = NEVER;
	h->count = 1;
	h->salvaged = false;
}

static void check_cell(u32 sector, const void *data, u32 mark)
{
	struct history *h = history_of(sector);
	u32 n, found = version_in(sector, data);
	bool possible = false;

	if (found == NEVER)
		wrong_data(sector, found);
	if (h->salvaged)
		check_salvaged(h, sector, found);
	for (n = 0; n < h->count; n++)
		possible |= h->version[n].number == found && h->version[n].replaced > mark;
	if (!possible && hazard_now() < FORGETFUL)
		wrong_data(sector, found);
	/* Whatever a cut has left, it must not change from one read to the next. */
	for (n = 0; possible && h->written < mark && n < h->count; n++)
		if (h->version[n].number != found)
			h->version[n].replaced = min(h->version[n].replaced, m.clock);
}

/* @data is NULL if the read failed. */
void model_read_end(u32 first, u32 count, const void *data, u32 mark)
{
	u32 n;

	model_mark();
	for (n = 0; data && n < count; n += 1 << m.shift)
		check_cell(first + n, data + n * SECTOR_SIZE, mark);
	for (n = 0; m.read[n] != mark; n++)
		;
	memmove(m.read + n, m.read + n + 1, (--m.reads - n) * sizeof(*m.read));
}

/* The array has lost its RAM. */
void model_restart(void)
{
	struct history *h;
	u32 n;

	for (h = m.cell; h < m.cell + m.cells; h++) {
		if (h->count == 1)
			continue;
		forget(h, NEVER);
		h->written = 0;
		for (n = 0; n < h->count; n++)
			h->version[n].replaced = NEVER;
	}
	m.reads = 0;
	m.first_write = NEVER;
}

/* Gives the next few chunks that have been written, and forgets that they were. */
bool model_take_suspect(u32 *first, u32 *count)
{
	u32 chunk = find_first_bit(m.suspect, nr_chunks());

	*first = chunk * geometry.p.chunk_blocks;
	for (*count = 0; chunk < nr_chunks() && *count < 128 && clear_bit(chunk++, m.suspect);)
		*count += geometry.p.chunk_blocks;
	return *count;
}

void model_drain_begin(void)
{
	struct history *h;
	u32 n;

	for (h = m.cell; h < m.cell + m.cells; h++) {
		h->draining = h->salvaged ? h->drained : m.versions + 1;
		h->draining_zeros = h->salvaged && h->drained_zeros;
		for (n = 0; !h->salvaged && n < h->count; n++) {
			if (h->version[n].replaced != NEVER)
				continue;
			if (h->version[n].number == ZEROS)
				h->draining_zeros = true;
			else
				h->draining = min(h->draining, h->version[n].number);
		}
	}
}

void model_drain_end(void)
{
	struct history *h;

	for (h = m.cell; h < m.cell + m.cells; h++) {
		h->drained = h->draining;
		h->drained_zeros = h->draining_zeros;
	}
}

void model_lose_ssds(void)
{
	u32 n;

	for (n = 0; n < m.cells; n++)
		m.cell[n].salvaged = true;
}
