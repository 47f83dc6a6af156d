/* SPDX-License-Identifier: GPL-2.0 */
/* A tracepoint becomes a line of the run's trace. */
#ifndef _SIM_TRACEPOINT_H
#define _SIM_TRACEPOINT_H

#define EXPAND(...)		__VA_ARGS__
#define IGNORE(...)

#define TP_PROTO(...)		__VA_ARGS__
#define TP_ARGS(...)		__VA_ARGS__
#define TP_STRUCT__entry(...)	__VA_ARGS__
#define TP_fast_assign(...)	__VA_ARGS__
#define TP_printk(fmt, ...)	trace_line("%s: " fmt, event, __VA_ARGS__)
#define TRACE_DEFINE_ENUM(...)

#define DISK_NAME_LEN			32
#define strscpy(to, from, size)		snprintf(to, size, "%s", from)

#define __field(type, name)		EXPAND(type name;)
#define __array(type, name, length)	EXPAND(type name[length];)

struct trace_symbol {
	int value;
	const char *name;
};

static inline const char *trace_symbol_name(int value, const struct trace_symbol *symbol)
{
	while (symbol->name && symbol->value != value)
		symbol++;
	return symbol->name ?: "?";
}

#define __print_symbolic(value, ...) \
	trace_symbol_name(value, (const struct trace_symbol[]){ __VA_ARGS__, {} })

#define DECLARE_EVENT_CLASS(class, proto, args, fields, assign, print)	\
static inline void trace_class_##class(const char *event, proto)	\
{									\
	struct { fields } entry, *__entry = &entry;			\
									\
	IGNORE(args)							\
	assign								\
	print;								\
}

#define DEFINE_EVENT(class, name, proto, args)				\
static inline void trace_##name(proto)					\
{									\
	if (unlikely(trace_mode))					\
		trace_class_##class(#name, args);			\
}

#define TRACE_EVENT(name, proto, args, fields, assign, print)				\
	EXPAND(DECLARE_EVENT_CLASS(name, EXPAND(proto), EXPAND(args), EXPAND(fields),	\
				   EXPAND(assign), EXPAND(print))			\
	       DEFINE_EVENT(name, name, EXPAND(proto), EXPAND(args)))

#endif
