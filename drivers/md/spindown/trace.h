/* SPDX-License-Identifier: GPL-2.0 */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM spindown

#if !defined(_SPINDOWN_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define _SPINDOWN_TRACE_H

#include <linux/tracepoint.h>

#include "spindown.h"

TRACE_DEFINE_ENUM(SPINDOWN_SPINNING);
TRACE_DEFINE_ENUM(SPINDOWN_STOPPING);
TRACE_DEFINE_ENUM(SPINDOWN_STANDBY);
TRACE_DEFINE_ENUM(SPINDOWN_STARTING);

TRACE_DEFINE_ENUM(SPINDOWN_WHY_NONE);
TRACE_DEFINE_ENUM(SPINDOWN_WHY_READ);
TRACE_DEFINE_ENUM(SPINDOWN_WHY_LOG);
TRACE_DEFINE_ENUM(SPINDOWN_WHY_CLEANING);
TRACE_DEFINE_ENUM(SPINDOWN_WHY_AGE);
TRACE_DEFINE_ENUM(SPINDOWN_WHY_ADMIN);
TRACE_DEFINE_ENUM(SPINDOWN_WHY_OUTSIDE);

TRACE_EVENT(spindown_state,
	    TP_PROTO(dev_t dev, enum spindown_state state),
	    TP_ARGS(dev, state),
	    TP_STRUCT__entry(__field(dev_t, dev)
			     __field(int, state)),
	    TP_fast_assign(__entry->dev = dev;
			   __entry->state = state;),
	    TP_printk("dev=%d:%d state=%s",
		      MAJOR(__entry->dev), MINOR(__entry->dev),
		      __print_symbolic(__entry->state,
				       { SPINDOWN_SPINNING, "spinning" },
				       { SPINDOWN_STOPPING, "stopping" },
				       { SPINDOWN_STANDBY, "standby" },
				       { SPINDOWN_STARTING, "starting" }))
);

TRACE_EVENT(spindown_wake,
	    TP_PROTO(dev_t dev, const struct spindown_cause *cause),
	    TP_ARGS(dev, cause),
	    TP_STRUCT__entry(__field(dev_t, dev)
			     __field(int, reason)
			     __field(s64, sector)
			     __field(pid_t, pid)
			     __array(char, comm, TASK_COMM_LEN)),
	    TP_fast_assign(__entry->dev = dev;
			   __entry->reason = cause->reason;
			   __entry->sector = cause->sector;
			   __entry->pid = cause->pid;
			   memcpy(__entry->comm, cause->comm, TASK_COMM_LEN);),
	    TP_printk("dev=%d:%d reason=%s sector=%lld pid=%d comm=%s",
		      MAJOR(__entry->dev), MINOR(__entry->dev),
		      __print_symbolic(__entry->reason,
				       { SPINDOWN_WHY_NONE, "none" },
				       { SPINDOWN_WHY_READ, "read" },
				       { SPINDOWN_WHY_LOG, "log" },
				       { SPINDOWN_WHY_CLEANING, "cleaning" },
				       { SPINDOWN_WHY_AGE, "age" },
				       { SPINDOWN_WHY_ADMIN, "administrator" },
				       { SPINDOWN_WHY_OUTSIDE, "outside" }),
		      __entry->sector, __entry->pid, __entry->comm)
);

/* The outcome of the commands that stop or start a disk. */
DECLARE_EVENT_CLASS(spindown_command,
		    TP_PROTO(dev_t dev, unsigned int ms, int err),
		    TP_ARGS(dev, ms, err),
		    TP_STRUCT__entry(__field(dev_t, dev)
				     __field(unsigned int, ms)
				     __field(int, err)),
		    TP_fast_assign(__entry->dev = dev;
				   __entry->ms = ms;
				   __entry->err = err;),
		    TP_printk("dev=%d:%d ms=%u err=%d",
			      MAJOR(__entry->dev), MINOR(__entry->dev),
			      __entry->ms, __entry->err)
);

DEFINE_EVENT(spindown_command, spindown_stop,
	     TP_PROTO(dev_t dev, unsigned int ms, int err),
	     TP_ARGS(dev, ms, err)
);

DEFINE_EVENT(spindown_command, spindown_start,
	     TP_PROTO(dev_t dev, unsigned int ms, int err),
	     TP_ARGS(dev, ms, err)
);

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH .
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
