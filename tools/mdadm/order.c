// SPDX-License-Identifier: GPL-2.0
/* Which of the devices given to --create are the SSDs?  They take the first slots. */
#include "compat.h"
#include "member.h"

static bool is_ssd(const struct member *m)
{
	return m->name && !m->rotational;
}

static bool is_missing(const struct member *m)
{
	return !m->name;
}

static u32 count_ssds(const struct member *m, int slots)
{
	u32 count = 0;

	while (slots--)
		count += is_ssd(&m[slots]);
	return count;
}

static const struct member *first_rotational(const struct member *m, int slots)
{
	for (; slots--; m++)
		if (m->rotational)
			return m;
	return NULL;
}

/* A "missing" next to the only SSD may stand for either kind. */
static bool ssd_is_beside_missing(const struct member *m, int slots)
{
	int i;

	for (i = 1; i < slots; i++)
		if ((is_ssd(&m[i]) && is_missing(&m[i - 1])) ||
		    (is_missing(&m[i]) && is_ssd(&m[i - 1])))
			return true;
	return false;
}

/* Brings the next member of that @kind to @slot.  The others keep their order. */
static void bring_forward(struct member *m, int slots, int slot,
			  bool (*kind)(const struct member *))
{
	struct member moved;
	int i = slot;

	while (i < slots && !kind(&m[i]))
		i++;
	if (i == slots)
		return;
	moved = m[i];
	memmove(&m[slot + 1], &m[slot], (i - slot) * sizeof(*m));
	m[slot] = moved;
}

/* Only where the kinds are plain, and the order given would not do. */
static void sort(struct member *m, int slots, u32 wanted)
{
	u32 slot, ssds = count_ssds(m, slots);

	if (wanted == RIPPLE_UNSET) {
		if (ssds == 1 && ssd_is_beside_missing(m, slots))
			return;
		wanted = ssds;
	}
	if (!ssds || ssds > wanted || wanted > RIPPLE_MAX_SSDS || (int)wanted > slots ||
	    (count_ssds(m, wanted) == ssds && !first_rotational(m, wanted)))
		return;
	for (slot = 0; slot < wanted; slot++)
		bring_forward(m, slots, slot, slot < ssds ? is_ssd : is_missing);
}

static bool guess_ssds(const struct member *m, int slots, struct ripple_params *p)
{
	int i, ssds = 0;

	if (!count_ssds(m, slots)) {
		pr_err("ripple needs an SSD, but none of the first %d devices is one.\n", slots);
		cont_err("If a virtual disk misreports, list it first, and give --layout=ssds=1\n");
		cont_err("or 2, and --force.\n");
		return false;
	}
	for (i = 0; i < slots && !m[i].rotational; i++)
		if (m[i].name)
			ssds = i + 1;
	if (!ssds || ssds > RIPPLE_MAX_SSDS || (ssds < RIPPLE_MAX_SSDS && i > ssds)) {
		pr_err("cannot tell which members are the SSDs: give --layout=ssds=1 or ssds=2%s\n",
		       count_ssds(m, slots) > RIPPLE_MAX_SSDS ? ", and list them first" : "");
		return false;
	}
	p->ssds = ssds;
	return true;
}

/* Orders @m by slot, and settles p->ssds.  With that key, @force takes the order as given. */
bool members_order(struct member *m, int slots, struct ripple_params *p, bool force)
{
	const struct member *disk;

	if (p->ssds != RIPPLE_UNSET && force)
		return true;
	sort(m, slots, p->ssds);
	if (p->ssds == RIPPLE_UNSET)
		return guess_ssds(m, slots, p);
	disk = first_rotational(m, min_t(int, p->ssds, slots));
	if (!disk)
		return true;
	pr_err("%s is a hard disk in an SSD's slot: with ssds=%u, list the SSDs first.\n",
	       disk->name, p->ssds);
	cont_err("If it is a virtual disk that misreports, add --force.\n");
	return false;
}
