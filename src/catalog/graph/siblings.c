/*
 * siblings.c
 *		What the columns of one table say about each other.
 */
#include "postgres.h"

#include "common/hashfn.h"

#include "catalog/graph/siblings.h"

/* create_uid and creation_date agree in so many letters. */
#define ROOT_LETTERS 4

/* A word is a table's prefix if so many of its columns start with it. */
#define PREFIXED_SHARE 0.6
#define LEAST_PREFIXED 3

/* Beside its references, a table of links has at most so many columns. */
#define LINK_EXTRAS 2

typedef struct Siblings
{
	const Graph *graph;
	Entry *const *entries;
	int count;

	List *time_roots; /* hashes of the words of the columns of times */
	List *typed;	  /* and of the stems that some column gives a type for */
} Siblings;

static int
hash_of(const char *text, size_t length)
{
	return (int) hash_bytes((const uint8 *) text, (int) length);
}

static size_t
first_word_bytes(const char *stem)
{
	return strcspn(stem, " ");
}

static bool
start_alike(const Entry *a, const Entry *b)
{
	size_t length = first_word_bytes(a->facts.stem);

	return length > 0 && length == first_word_bytes(b->facts.stem) &&
		   strncmp(a->facts.stem, b->facts.stem, length) == 0;
}

/* A column that starts as most do, by Boyer and Moore's vote; or NULL. */
static const Entry *
find_prefixed(const Siblings *siblings)
{
	const Entry *leader = NULL;
	int lead = 0;

	for (int i = 0; i < siblings->count; i++)
	{
		if (lead == 0)
			leader = siblings->entries[i];
		lead +=
			lead == 0 || start_alike(leader, siblings->entries[i]) ? 1 : -1;
	}
	lead = 0;
	for (int i = 0; i < siblings->count; i++)
		lead += start_alike(leader, siblings->entries[i]);
	return lead >= Max(PREFIXED_SHARE * siblings->count, LEAST_PREFIXED)
			   ? leader
			   : NULL;
}

/* order_id and order_date share a word only because it names a table. */
static List *
roots_of(const Graph *graph, const char *stem, bool is_prefixed)
{
	List *roots = NIL;

	for (const char *at = stem; *at != '\0'; at += *at == ' ')
	{
		size_t length = first_word_bytes(at);

		if (length >= ROOT_LETTERS - 1 && (at > stem || !is_prefixed) &&
			!graph_names_table(graph, pnstrdup(at, length)))
			roots = lappend_int(roots, hash_of(at, Min(length, ROOT_LETTERS)));
		at += length;
	}
	return roots;
}

static int
traits_of_column(const Siblings *siblings, const ColumnFacts *facts,
				 int traits)
{
	ListCell *cell;

	if (facts->stem[0] != '\0' &&
		list_member_int(siblings->typed,
						hash_of(facts->stem, strlen(facts->stem))))
		traits |= TRAIT_TYPED;
	foreach(cell, siblings->time_roots == NIL
					  ? NIL
					  : roots_of(siblings->graph, facts->stem,
								 traits & TRAIT_PREFIXED))
		if (list_member_int(siblings->time_roots, lfirst_int(cell)))
			traits |= TRAIT_STAMPED;
	return traits;
}

/* As entity0 and entity1 do, or A and B. */
static bool
differ_by_one(const char *left, const char *right)
{
	size_t last = strlen(left) - 1;

	return left[0] != '\0' && strlen(right) == last + 1 &&
		   strncmp(left, right, last) == 0 &&
		   strchr("01aA", left[last]) != NULL && right[last] == left[last] + 1;
}

static void
mark_pairs(const Siblings *siblings, GraphNode *nodes, bool is_keyless)
{
	for (int i = 1; i < siblings->count; i++)
		if ((siblings->count == 2 && is_keyless) ||
			(!(nodes[i - 1].traits & TRAIT_RIGHT) &&
			 differ_by_one(siblings->entries[i - 1]->column_name,
						   siblings->entries[i]->column_name)))
		{
			nodes[i - 1].traits |= TRAIT_LEFT;
			nodes[i].traits |= TRAIT_RIGHT;
		}
}

void
siblings_compare(Graph *graph, int32 first, Entry *const *entries)
{
	Siblings siblings = {.graph = graph,
						 .entries = entries,
						 .count = graph_source_end(graph, first) - first};
	GraphNode *nodes = graph->nodes + first;
	const Entry *prefixed;
	int shared = TRAIT_KEYLESS;
	int marked = 0;

	/* The keys of several columns come last. */
	while (siblings.count > 1 && entries[siblings.count - 1]->part_count > 1)
		siblings.count--;
	prefixed = find_prefixed(&siblings);
	for (int i = 0; i < siblings.count; i++)
	{
		const ColumnFacts *facts = &entries[i]->facts;
		size_t typed = stem_typed_bytes(facts->stem);

		if (prefixed != NULL && start_alike(prefixed, entries[i]))
			nodes[i].traits |= TRAIT_PREFIXED;
		if (column_is_own_key(facts))
		{
			shared &= ~TRAIT_KEYLESS;
			nodes->own_key = (uint16) (i + 1);
		}
		else
			marked += facts->named_as_key;
		if (stem_has_password(facts->stem) &&
			!stem_has_password(facts->table_stem))
			shared |= TRAIT_LOGIN;
		if (facts->kind == KIND_DATETIME)
			siblings.time_roots =
				list_concat(siblings.time_roots,
							roots_of(graph, facts->stem,
									 nodes[i].traits & TRAIT_PREFIXED));
		if (typed > 0)
			siblings.typed =
				lappend_int(siblings.typed, hash_of(facts->stem, typed));
	}
	if (marked >= 2 && siblings.count <= marked + LINK_EXTRAS)
		shared |= TRAIT_LINK;
	mark_pairs(&siblings, nodes, shared & TRAIT_KEYLESS);
	nodes->width = (uint16) Min(siblings.count, PG_UINT16_MAX);
	for (int i = 0; i < siblings.count; i++)
		nodes[i].traits = nodes[i].flags & NODE_REFERRER
							  ? traits_of_column(&siblings, &entries[i]->facts,
												 nodes[i].traits | shared)
							  : nodes[i].traits | shared;
}
