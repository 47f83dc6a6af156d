// SPDX-License-Identifier: GPL-2.0
/* The names that --level takes. */
#include "compat.h"
#include "member.h"

static const char *given;
static u32 implied_parity = RIPPLE_UNSET;
static bool implies_fixed;

/* Passes over @word in any case, and what joins it to the next. */
static bool skip(const char **text, const char *word)
{
	if (strncasecmp(*text, word, strlen(word)))
		return false;
	*text += strlen(word);
	*text += strspn(*text, "-_ ");
	return true;
}

/* Returns mdadm's name for the level @name. */
char *ripple_level_name(char *name)
{
	const char *rest = name;

	if (!skip(&rest, "ripple"))
		return name;
	skip(&rest, "raid");
	if (skip(&rest, "4"))
		implies_fixed = true;
	else if (skip(&rest, "5"))
		implied_parity = 1;
	else if (skip(&rest, "6"))
		implied_parity = 2;
	if (*rest) {
		pr_err("the ripple levels are ripple, ripple4 (parity_disk=fixed), ripple5 (parity=1) and ripple6 (parity=2)\n");
		return name;
	}
	given = name;
	return "ripple";
}

bool level_sets_keys(struct ripple_params *p)
{
	if (implies_fixed && !p->fixed_parity) {
		pr_err("--level=%s means parity_disk=fixed, but --layout says parity_disk=rotating: give only one of them\n",
		       given);
		return false;
	}
	if (implies_fixed)
		p->fixed_parity = 1;
	if (p->parity == RIPPLE_UNSET)
		p->parity = implied_parity;
	if (implied_parity == RIPPLE_UNSET || p->parity == implied_parity)
		return true;
	pr_err("--level=%s means parity=%u, but --layout says parity=%u: give only one of them\n",
	       given, implied_parity, p->parity);
	return false;
}

/* After a message that names a key which the user did not type. */
void level_explain(const char *message)
{
	if (implies_fixed && strstr(message, "parity_disk"))
		cont_err("--level=%s means parity_disk=fixed.\n", given);
	if (implied_parity != RIPPLE_UNSET && strstr(message, "parity="))
		cont_err("--level=%s means parity=%u.\n", given, implied_parity);
}
