/* SPDX-License-Identifier: GPL-2.0 */
/* What every command of ripplectl shares. */
#ifndef RIPPLECTL_H
#define RIPPLECTL_H

#include <getopt.h>
#include <json.h>
#include <linux/types.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#define COUNT_OF(array)	(sizeof(array) / sizeof(*(array)))

#ifndef __printf
#define __printf(fmt, args)	__attribute((format(printf, fmt, args)))
#endif

/* Exit codes.  Scripts rely on them, and ripplectl(8) lists them. */
enum {
	RC_OK = 0,
	RC_ATTENTION = 1,	/* the command worked, and found something wrong */
	RC_USAGE = 2,
	RC_FAILED = 3,		/* it could not do its work */
	RC_NO_ARRAY = 4,
	RC_INTERRUPTED = 130,
};

/* The commands; argv[0] is the command's name. */
int cmd_status(int argc, char **argv);
int cmd_why(int argc, char **argv);
int cmd_energy(int argc, char **argv);
int cmd_metrics(int argc, char **argv);
int cmd_get(int argc, char **argv);
int cmd_set(int argc, char **argv);
int cmd_wake(int argc, char **argv);
int cmd_sleep(int argc, char **argv);
int cmd_drain(int argc, char **argv);
int cmd_trim(int argc, char **argv);
int cmd_pin(int argc, char **argv);
int cmd_unpin(int argc, char **argv);
int cmd_pins(int argc, char **argv);
int cmd_concentrate(int argc, char **argv);
int cmd_accept_loss(int argc, char **argv);
int cmd_upgrade(int argc, char **argv);
int cmd_plan(int argc, char **argv);
int cmd_doctor(int argc, char **argv);
int cmd_check(int argc, char **argv);
int cmd_salvage(int argc, char **argv);
int cmd_restore(int argc, char **argv);

/* cli.c */
extern const char *command_name;
extern bool want_json;
extern atomic_bool interrupted;

#define OPTION_HELP	{ "help", no_argument, NULL, 'h' }
#define OPTION_JSON	{ "json", no_argument, NULL, 'j' }

int next_option(int argc, char **argv, const struct option *options, const char *help);
_Noreturn __printf(2, 3) void die(int rc, const char *fmt, ...);
__printf(1, 2) void complain(const char *fmt, ...);
void catch_interrupts(void);
void *must(void *allocated);
__printf(1, 2) char *text(const char *fmt, ...);
void forget_texts(void);
double now(void);
void pause_for(double seconds);

/* units.c: the parsers return false for what they cannot read. */
bool parse_count(const char *s, uint64_t *count);
bool parse_real(const char *s, double *real);
bool parse_size(const char *s, uint64_t *bytes);
bool parse_rate(const char *s, uint64_t *bytes_per_second);
bool parse_time(const char *s, uint64_t *seconds);
char *size_text(uint64_t bytes);
char *time_text(uint64_t seconds);

/* report.c: a report is built as JSON, and its tables are printed from that. */
enum cell {
	CELL_TEXT,
	CELL_COUNT,
	CELL_REAL,
	CELL_SIZE,
	CELL_TIME,
};

struct column {
	const char *heading;
	const char *key;
	enum cell cell;
};

json_object *new_object(void);
json_object *add_object(json_object *parent, const char *key);
json_object *add_list(json_object *parent, const char *key);
void add_text(json_object *parent, const char *key, const char *value);
void add_int(json_object *parent, const char *key, int64_t value);
void add_real(json_object *parent, const char *key, double value);
void add_bool(json_object *parent, const char *key, bool value);
const char *text_of(json_object *object, const char *key);
int64_t int_of(json_object *object, const char *key);
double real_of(json_object *object, const char *key);
void print_json(json_object *report);
void print_table(json_object *rows, const struct column *columns);
void print_report(json_object *report, json_object *rows, const struct column *columns);

/* progress.c */
struct progress {
	const char *what;
	double began;
	double shown;
};

void progress_begin(struct progress *p, const char *what);
void progress_show(struct progress *p, uint64_t done_bytes, uint64_t total_bytes);
void progress_note(struct progress *p, const char *note);
void progress_end(struct progress *p);

#endif
