/* SPDX-License-Identifier: GPL-2.0 */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM ripple

#if !defined(_RIPPLE_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define _RIPPLE_TRACE_H

#include <linux/tracepoint.h>

#include "ripple.h"

/* A write is taken into buffers, which leave for the stage or the log, and are released. */
TRACE_EVENT(ripple_write,
	    TP_PROTO(const struct ripple *r, const struct bio *bio),
	    TP_ARGS(r, bio),
	    TP_STRUCT__entry(__array(char, array, DISK_NAME_LEN)
			     __field(u64, sector)
			     __field(u32, sectors)
			     __field(u32, op)),
	    TP_fast_assign(strscpy(__entry->array, r->name, DISK_NAME_LEN);
			   __entry->sector = bio->bi_iter.bi_sector;
			   __entry->sectors = bio_sectors(bio);
			   __entry->op = (__force u32)bio->bi_opf;),
	    TP_printk("%s sector=%llu sectors=%u op=0x%x", __entry->array,
		      __entry->sector,
		      __entry->sectors,
		      __entry->op)
);

DECLARE_EVENT_CLASS(ripple_buffer,
		    TP_PROTO(const struct ripple *r, const struct ripple_buffer *b),
		    TP_ARGS(r, b),
		    TP_STRUCT__entry(__array(char, array, DISK_NAME_LEN)
				     __field(u64, chunk)
				     __field(u64, seq)),
		    TP_fast_assign(strscpy(__entry->array, r->name, DISK_NAME_LEN);
				   __entry->chunk = b->chunk->nr;
				   __entry->seq = b->seq;),
		    TP_printk("%s chunk=%llu buffer=%llu", __entry->array,
			      __entry->chunk,
			      __entry->seq)
);

DEFINE_EVENT(ripple_buffer, ripple_buffer_open,
	     TP_PROTO(const struct ripple *r, const struct ripple_buffer *b),
	     TP_ARGS(r, b)
);

DEFINE_EVENT(ripple_buffer, ripple_buffer_to_stage,
	     TP_PROTO(const struct ripple *r, const struct ripple_buffer *b),
	     TP_ARGS(r, b)
);

DEFINE_EVENT(ripple_buffer, ripple_buffer_to_log,
	     TP_PROTO(const struct ripple *r, const struct ripple_buffer *b),
	     TP_ARGS(r, b)
);

DEFINE_EVENT(ripple_buffer, ripple_buffer_release,
	     TP_PROTO(const struct ripple *r, const struct ripple_buffer *b),
	     TP_ARGS(r, b)
);

/* A commit takes the changes, has flushed the members, and is durable. */
DECLARE_EVENT_CLASS(ripple_commit,
		    TP_PROTO(const struct ripple *r, u32 changes),
		    TP_ARGS(r, changes),
		    TP_STRUCT__entry(__array(char, array, DISK_NAME_LEN)
				     __field(u64, seq)
				     __field(u32, changes)),
		    TP_fast_assign(strscpy(__entry->array, r->name, DISK_NAME_LEN);
				   __entry->seq = r->commit.seq;
				   __entry->changes = changes;),
		    TP_printk("%s next_record=%llu changes=%u", __entry->array,
			      __entry->seq,
			      __entry->changes)
);

DEFINE_EVENT(ripple_commit, ripple_commit_begin,
	     TP_PROTO(const struct ripple *r, u32 changes),
	     TP_ARGS(r, changes)
);

DEFINE_EVENT(ripple_commit, ripple_commit_flushed,
	     TP_PROTO(const struct ripple *r, u32 changes),
	     TP_ARGS(r, changes)
);

DEFINE_EVENT(ripple_commit, ripple_commit_durable,
	     TP_PROTO(const struct ripple *r, u32 changes),
	     TP_ARGS(r, changes)
);

TRACE_DEFINE_ENUM(RIPPLE_MOVE_MERGE);
TRACE_DEFINE_ENUM(RIPPLE_MOVE_COPY);
TRACE_DEFINE_ENUM(RIPPLE_MOVE_GATHER);
TRACE_DEFINE_ENUM(RIPPLE_MOVE_RESCUE);
TRACE_DEFINE_ENUM(RIPPLE_MOVE_ZERO_MAP);

DECLARE_EVENT_CLASS(ripple_move,
		    TP_PROTO(const struct ripple *r, const struct ripple_move *m),
		    TP_ARGS(r, m),
		    TP_STRUCT__entry(__array(char, array, DISK_NAME_LEN)
				     __field(u64, chunk)
				     __field(int, kind)),
		    TP_fast_assign(strscpy(__entry->array, r->name, DISK_NAME_LEN);
				   __entry->chunk = m->fetch.nr;
				   __entry->kind = m->kind;),
		    TP_printk("%s chunk=%llu kind=%s", __entry->array,
			      __entry->chunk,
			      __print_symbolic(__entry->kind,
					       { RIPPLE_MOVE_MERGE, "merge" },
					       { RIPPLE_MOVE_COPY, "copy" },
					       { RIPPLE_MOVE_GATHER, "gather" },
					       { RIPPLE_MOVE_RESCUE, "rescue" },
					       { RIPPLE_MOVE_ZERO_MAP, "zero-map" }))
);

DEFINE_EVENT(ripple_move, ripple_move_start,
	     TP_PROTO(const struct ripple *r, const struct ripple_move *m),
	     TP_ARGS(r, m)
);

DEFINE_EVENT(ripple_move, ripple_move_ready,
	     TP_PROTO(const struct ripple *r, const struct ripple_move *m),
	     TP_ARGS(r, m)
);

DEFINE_EVENT(ripple_move, ripple_move_logged,
	     TP_PROTO(const struct ripple *r, const struct ripple_move *m),
	     TP_ARGS(r, m)
);

DEFINE_EVENT(ripple_move, ripple_move_cancel,
	     TP_PROTO(const struct ripple *r, const struct ripple_move *m),
	     TP_ARGS(r, m)
);

/* A group is full, and the log has entered the next. */
DECLARE_EVENT_CLASS(ripple_group,
		    TP_PROTO(const struct ripple *r, const struct ripple_frontier *at),
		    TP_ARGS(r, at),
		    TP_STRUCT__entry(__array(char, array, DISK_NAME_LEN)
				     __field(u64, seq)
				     __field(u32, bank)
				     __field(u32, first)
				     __field(u32, width)),
		    TP_fast_assign(strscpy(__entry->array, r->name, DISK_NAME_LEN);
				   __entry->seq = at->seq;
				   __entry->bank = at->bank;
				   __entry->first = at->first;
				   __entry->width = at->width;),
		    TP_printk("%s seq=%llu bank=%u first=%u width=%u", __entry->array,
			      __entry->seq,
			      __entry->bank,
			      __entry->first,
			      __entry->width)
);

DEFINE_EVENT(ripple_group, ripple_group_full,
	     TP_PROTO(const struct ripple *r, const struct ripple_frontier *at),
	     TP_ARGS(r, at)
);

DEFINE_EVENT(ripple_group, ripple_group_enter,
	     TP_PROTO(const struct ripple *r, const struct ripple_frontier *at),
	     TP_ARGS(r, at)
);

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH .
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
