// SPDX-License-Identifier: GPL-2.0
/* The keys of --layout=KEY=VALUE,...  Case does not matter, and spaces may stand for commas. */
#include <stdio.h>
#include <strings.h>

#include "plan.h"

/* How much of a wrong word a message quotes. */
#define QUOTED	40
#define SPACES	" \t\n"

struct key {
	const char *name;
	size_t offset;
	u32 least, most;
	const char * const *words;	/* the values' names, if they are not numbers */
	const char *values;
};

#define AT(field) offsetof(struct ripple_params, field)

static const char * const parity_disks[] = { "rotating", "fixed" };
static const char * const blocks[] = { "4096", "512" };

static const struct key keys[] = {
	{ "ssds", AT(ssds), 1, RIPPLE_MAX_SSDS, NULL, "1 or 2" },
	{ "width", AT(width), 1, RIPPLE_MAX_DISKS - 1, NULL,
	  "from 1 to the number of hard disks less parity" },
	{ "parity", AT(parity), 1, RIPPLE_MAX_PARITY, NULL, "1 or 2" },
	{ "pipeline", AT(pipeline), 0, RIPPLE_PIPELINE_DUAL, ripple_pipeline_names,
	  "disk, single or dual" },
	{ "k", AT(k), 1, (RIPPLE_MAX_BANKS - 1) / 2, NULL,
	  "at least 1, and give at most 4000 banks" },
	{ "reserve", AT(reserve), 0, RIPPLE_MAX_RESERVE, NULL, "from 0 to 50 (percent)" },
	{ "parity_disk", AT(fixed_parity), 0, 1, parity_disks, "rotating or fixed" },
	{ "block", AT(small_sectors), 0, 1, blocks, "4096 or 512" },
	{ "format", AT(format), 1, 2, NULL, "1 or 2" },
};

static u32 *field(struct ripple_params *p, const struct key *key)
{
	return (void *)p + key->offset;
}

static bool is_word(const char *text, size_t len, const char *word)
{
	return strlen(word) == len && !strncasecmp(text, word, len);
}

static const struct key *find_key(const char *text, size_t len)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(keys); i++)
		if (is_word(text, len, keys[i].name))
			return &keys[i];
	return NULL;
}

static u32 parse_value(const struct key *key, const char *text, size_t len)
{
	u32 value = 0;
	size_t i;

	if (key->words) {
		for (; value <= key->most; value++)
			if (is_word(text, len, key->words[value]))
				return value;
		return RIPPLE_UNSET;
	}
	for (i = 0; i < len && value <= key->most; i++) {
		if (text[i] < '0' || text[i] > '9')
			return RIPPLE_UNSET;
		value = value * 10 + text[i] - '0';
	}
	return len && value >= key->least && value <= key->most ? value : RIPPLE_UNSET;
}

static const char *skip_spaces(const char *text)
{
	return text + strspn(text, SPACES);
}

/* Takes one KEY=VALUE from the front of @text. */
static bool parse_item(const char **text, struct ripple_params *p, struct ripple_text *why)
{
	const char *item = *text, *end = item + strcspn(item, "=," SPACES), *value;
	const struct key *key = find_key(item, end - item);

	if (!key)
		return ripple_refuse(why, "unknown layout key '%.*s': the keys are %s",
				     (int)min_t(size_t, end - item, QUOTED), item,
				     "ssds, width, parity, pipeline, k, reserve, parity_disk, block and format");
	if (*field(p, key) != RIPPLE_UNSET)
		return ripple_refuse(why, "layout key '%s' is given twice", key->name);
	if (*skip_spaces(end) == '=') {
		value = skip_spaces(skip_spaces(end) + 1);
		end = value + strcspn(value, "," SPACES);
		*field(p, key) = parse_value(key, value, end - value);
	}
	if (*field(p, key) == RIPPLE_UNSET)
		return ripple_refuse(why, "bad layout '%.*s': %s must be %s",
				     (int)min_t(size_t, end - item, QUOTED), item, key->name,
				     key->values);
	*text = skip_spaces(end);
	return true;
}

static bool asks_for_defaults(const char *text)
{
	size_t len = strcspn(text, SPACES);

	return !*skip_spaces(text + len) && (!len || is_word(text, len, "default"));
}

bool ripple_keys_parse(const char *text, struct ripple_params *p, struct ripple_text *why)
{
	size_t i;

	memset(p, 0, sizeof(*p));
	for (i = 0; i < ARRAY_SIZE(keys); i++)
		*field(p, &keys[i]) = RIPPLE_UNSET;
	text = skip_spaces(text ?: "");
	if (asks_for_defaults(text))
		return true;
	while (parse_item(&text, p, why)) {
		if (!*text)
			return true;
		text = skip_spaces(text + (*text == ','));
	}
	return false;
}

void ripple_keys_default(struct ripple_params *p)
{
	if (p->parity == RIPPLE_UNSET)
		p->parity = 1;
	if (p->width == RIPPLE_UNSET)
		p->width = min_t(u32, RIPPLE_DEFAULT_WIDTH, p->disks - p->parity);
	if (p->pipeline == RIPPLE_UNSET)
		p->pipeline = p->ssds == 2 ? RIPPLE_PIPELINE_DUAL : RIPPLE_PIPELINE_SINGLE;
	if (p->k == RIPPLE_UNSET)
		p->k = 0;
	if (p->reserve == RIPPLE_UNSET)
		p->reserve = RIPPLE_DEFAULT_RESERVE;
	if (p->fixed_parity == RIPPLE_UNSET)
		p->fixed_parity = 0;
	if (p->small_sectors == RIPPLE_UNSET)
		p->small_sectors = 0;
	if (p->format == RIPPLE_UNSET)
		p->format = 2;
}

struct ripple_text ripple_keys_text(const struct ripple_params *p)
{
	struct ripple_text text;

	snprintf(text.s, sizeof(text.s), "ssds=%u,width=%u,parity=%u,pipeline=%s,k=%u,reserve=%u%s%s%s",
		 p->ssds, p->width, p->parity, ripple_pipeline_name(p->pipeline), p->k, p->reserve,
		 p->fixed_parity ? ",parity_disk=fixed" : "", p->small_sectors ? ",block=512" : "",
		 p->format == 1 ? ",format=1" : "");
	return text;
}
