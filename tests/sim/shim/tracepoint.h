/* SPDX-License-Identifier: GPL-2.0 */
/* A tracepoint becomes a line of the run's trace. */
#ifndef _SIM_TRACEPOINT_H
#define _SIM_TRACEPOINT_H

#define TP_PROTO(...)		__VA_ARGS__
#define TP_ARGS(...)		__VA_ARGS__
#define TP_STRUCT__entry(...)	__VA_ARGS__
#define TP_fast_assign(...)	__VA_ARGS__
#define TP_printk(...)		__VA_ARGS__

#endif
