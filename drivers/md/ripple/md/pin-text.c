// SPDX-License-Identifier: GPL-2.0
/* Pins as sysfs takes and lists them.  Places and sizes are in 4 KiB blocks. */
#include "glue.h"

/* Lines are of one length, so that a list of many pages can be read from any offset. */
#define LINE_BYTES	80

static bool fill_in(struct ripple *r, struct ripple_pin *pin, char **word, int words)
{
	u64 first, blocks;
	char *length;
	int n;

	if (kstrtou64(word[0], 10, &pin->tag) || kstrtou32(word[1], 10, &pin->head) || !pin->head)
		return false;
	pin->may_wake = !strcmp(word[2], "wake");
	if (!pin->may_wake && strcmp(word[2], "wait"))
		return false;
	for (n = 3; n < words; n++) {
		length = word[n];
		if (kstrtou64(strsep(&length, "+"), 10, &first) || !length ||
		    kstrtou64(length, 10, &blocks) || !ripple_pin_extend(r, pin, first, blocks))
			return false;
	}
	return true;
}

struct ripple_pin *ripple_pin_parse(struct ripple *r, const char *text)
{
	struct ripple_pin *pin = ERR_PTR(-EINVAL);
	int words;
	char **word = argv_split(GFP_KERNEL, text, &words);

	if (!word)
		return ERR_PTR(-ENOMEM);
	if (words > 3 && words - 3 <= RIPPLE_MAX_EXTENTS)
		pin = ripple_pin_alloc(words - 3) ?: ERR_PTR(-ENOMEM);
	if (!IS_ERR(pin) && !fill_in(r, pin, word, words)) {
		kfree(pin);
		pin = ERR_PTR(-EINVAL);
	}
	argv_free(word);
	if (pin == ERR_PTR(-EINVAL))
		ripple_msg(warn_ratelimited, r,
			   "pin takes TAG HEAD wake|wait, then 1 to %d extents of the array as FIRST+BLOCKS",
			   RIPPLE_MAX_EXTENTS);
	return pin;
}

static const char *state_of(const struct ripple_pin *pin)
{
	if (list_empty(&pin->work))
		return "ready";
	return pin->lacking ? "waiting" : "filling";
}

/* Copies up to @count bytes of the list from @at on, and returns how many. */
size_t ripple_pins_list(struct ripple *r, char *buf, loff_t at, size_t count) __must_hold(&r->lock)
{
	char line[LINE_BYTES + 1];
	struct ripple_pin *pin;
	size_t n, done = 0;

	lockdep_assert_held(&r->lock);

	list_for_each_entry(pin, &r->pins.all, age) {
		if (done == count)
			break;
		if (at >= LINE_BYTES) {
			at -= LINE_BYTES;
			continue;
		}
		snprintf(line, sizeof(line), "%20llu %16llu %16llu %12u %11s\n", pin->tag,
			 pin->extent[0].first, pin->blocks, pin->head, state_of(pin));
		n = min_t(size_t, LINE_BYTES - at, count - done);
		memcpy(buf + done, line + at, n);
		done += n;
		at = 0;
	}
	return done;
}
