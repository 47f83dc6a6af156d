/* SPDX-License-Identifier: GPL-2.0 */
/* Lists, and an interval tree that is one. */
#ifndef _SIM_LIST_H
#define _SIM_LIST_H

struct list_head {
	struct list_head *next, *prev;
};

#define LIST_HEAD_INIT(name)	{ &(name), &(name) }
#define LIST_HEAD(name)		struct list_head name = LIST_HEAD_INIT(name)
#define list_entry		container_of
#define list_empty(head)	((head)->next == (head))
#define list_first_entry(head, type, member)	list_entry((head)->next, type, member)
#define list_last_entry(head, type, member)	list_entry((head)->prev, type, member)
#define list_next_entry(p, member)	list_entry((p)->member.next, typeof(*(p)), member)
#define list_first_entry_or_null(head, type, member) \
	(list_empty(head) ? NULL : list_first_entry(head, type, member))
#define list_for_each_entry(p, head, member) \
	for (p = list_first_entry(head, typeof(*p), member); &p->member != (head); \
	     p = list_next_entry(p, member))
#define list_for_each_entry_safe(p, n, head, member) \
	for (p = list_first_entry(head, typeof(*p), member); \
	     &p->member != (head) && (n = list_next_entry(p, member), true); p = n)

static inline void list_join(struct list_head *a, struct list_head *b)
{
	a->next = b;
	b->prev = a;
}

static inline void INIT_LIST_HEAD(struct list_head *head)
{
	list_join(head, head);
}

static inline void list_add(struct list_head *item, struct list_head *after)
{
	list_join(item, after->next);
	list_join(after, item);
}

static inline void list_add_tail(struct list_head *item, struct list_head *head)
{
	list_add(item, head->prev);
}

static inline void list_del(struct list_head *item)
{
	list_join(item->prev, item->next);
	*item = (struct list_head){};
}

static inline void list_splice(struct list_head *from, struct list_head *after)
{
	if (list_empty(from))
		return;
	list_join(from->prev, after->next);
	list_join(after, from->next);
}

#define list_del_init(item)		(list_del(item), INIT_LIST_HEAD(item))
#define list_move(item, head)		(list_del(item), list_add(item, head))
#define list_move_tail(item, head)	(list_del(item), list_add_tail(item, head))
#define list_splice_init(from, head)	(list_splice(from, head), INIT_LIST_HEAD(from))

void list_sort(void *arg, struct list_head *head,
	       int (*cmp)(void *, const struct list_head *, const struct list_head *));

struct hlist_node {
	struct hlist_node *next, **link;
};

struct hlist_head {
	struct hlist_node *first;
};

#define hlist_entry		container_of
#define hlist_empty(head)	(!(head)->first)
#define entry_or_null(node, type, member) ((node) ? container_of(node, type, member) : NULL)
#define hlist_for_each_entry(p, head, member) \
	for (p = entry_or_null((head)->first, typeof(*p), member); p; \
	     p = entry_or_null(p->member.next, typeof(*p), member))

static inline void hlist_add_at(struct hlist_node *node, struct hlist_node **link)
{
	*node = (struct hlist_node){ *link, link };
	if (node->next)
		node->next->link = &node->next;
	*link = node;
}

static inline void hlist_del(struct hlist_node *node)
{
	*node->link = node->next;
	if (node->next)
		node->next->link = node->link;
	*node = (struct hlist_node){};
}

#define hlist_add_head(node, head)	hlist_add_at(node, &(head)->first)
#define hlist_del_init(node)		((node)->link ? hlist_del(node) : (void)0)

#define rb_node			hlist_node
#define rb_root_cached		hlist_head

#define INTERVAL_TREE_DEFINE(type, node, key, last, FIRST, LAST, scope, name)		\
scope type * name##_search(struct rb_node *n, key low, key high)			\
{											\
	static_assert(offsetof(type, last));						\
	while (n && LAST(container_of(n, type, node)) < low)				\
		n = n->next;								\
	return n && FIRST(container_of(n, type, node)) <= high ?			\
	       container_of(n, type, node) : NULL;					\
}											\
scope type *name##_iter_first(struct rb_root_cached *root, key low, key high)		\
{											\
	return name##_search(root->first, low, high);					\
}											\
scope type *name##_iter_next(type *x, key low, key high)				\
{											\
	return name##_search(x->node.next, low, high);					\
}											\
scope void name##_insert(type *x, struct rb_root_cached *root)				\
{											\
	struct rb_node **link = &root->first;						\
											\
	while (*link && FIRST(container_of(*link, type, node)) <= FIRST(x))		\
		link = &(*link)->next;							\
	hlist_add_at(&x->node, link);							\
}											\
scope void name##_remove(type *x, struct rb_root_cached *root)				\
{											\
	hlist_del(&x->node);								\
}

#endif
