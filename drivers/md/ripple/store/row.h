/* SPDX-License-Identifier: GPL-2.0 */
/* Whole rows: parity arithmetic, and getting a chunk back from the rest. */
#ifndef _RIPPLE_ROW_H
#define _RIPPLE_ROW_H

/* One chunk of a row. */
struct ripple_cell {
	void *data;
	u32 slot;
	u32 crc;
	u64 block;
	struct ripple_outcome outcome;
};

/* The data bands come first, then P and Q.  Masks have a bit for each. */
struct ripple_row {
	struct list_head list;
	u32 bank, row;
	u64 seq;
	bool shadow;
	u32 covered;		/* data bands under this row's parity */
	u64 present;		/* cells that exist, and have a place */
	u64 known;		/* cells whose crc is given */
	u64 bad;
	struct ripple_entry iparity[RIPPLE_MAX_PARITY];
	void *scratch[2];
	struct ripple_cell cell[];
};

struct ripple_rows {
	struct list_head free;
	atomic_t pins;		/* the log leaves its group only when there is none */
	bool switching;
	atomic_t solving;
};

/* parity.c */
bool ripple_parity_supported(const struct ripple_geometry *g);
void ripple_parity_add(const struct ripple_geometry *g, void **parity, void **data, u32 first,
		       u32 count);
void ripple_parity_recover(const struct ripple_geometry *g, void **cell, u32 covered, int a, int b);

/* row.c */
int ripple_rows_init(struct ripple *r);
void ripple_rows_exit(struct ripple *r);
struct ripple_row *ripple_row_alloc(struct ripple *r);
void ripple_row_free(struct ripple *r, struct ripple_row *row);
void ripple_rows_pin(struct ripple *r);
void ripple_rows_unpin(struct ripple *r);
void ripple_iparity_place(struct ripple *r, u32 bank, u32 row, u32 which, u64 where,
			  struct ripple_cell *cell);
void ripple_row_locate(struct ripple *r, struct ripple_row *row, u32 bank, u32 nr);
void ripple_row_read_cell(struct ripple_row *row, u32 n, struct ripple_io *io);
void ripple_row_read_rest(struct ripple *r, struct ripple_row *row,
			  const struct spindown_cause *cause);
u64 ripple_row_read_checked(struct ripple *r, struct ripple_row *row,
			    const struct spindown_cause *cause);
bool ripple_row_solve(struct ripple *r, struct ripple_row *row);
void ripple_row_redo_parity(struct ripple *r, struct ripple_row *row);
void ripple_row_heal(struct ripple_row *row, u64 cells, struct ripple_io *io);
int ripple_row_recover(struct ripple *r, u64 place, const u32 *crc, void *data,
		       const struct spindown_cause *cause);
int ripple_summary_read(struct ripple *r, u32 bank, u32 band, u32 row, void *data,
			const struct spindown_cause *cause);
bool ripple_iparity_recompute(struct ripple *r, u32 nr, void **parity);

#endif
