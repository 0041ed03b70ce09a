/*
 * family_codes.c
 *		Unites the families that hold one kind of code.
 *
 * Columns of about one size have found each other by now.  That leaves a
 * town's wards apart from its county's, this year's apart from last year's,
 * and a file with two of them alone.  So a few members of each family ask the
 * index for the columns that share their codes.
 *
 * The danger is a column with codes of several kinds, such as wards and
 * districts.  It shows in two ways: more than one family lies within it, or
 * most of its own family shares nothing with the one that does.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "catalog/graph/family_codes.h"
#include "catalog/match/hits.h"
#include "catalog/match/score.h"
#include "catalog/source/scope.h"
#include "catalog/store/id_map.h"
#include "rank/components.h"

/* Of each family the largest members ask, one of each size. */
#define MAX_ASKERS 4

/*
 * Columns that only overlap have to share this much, have one name, and be of
 * about one size.
 */
#define LEAST_OVERLAP 0.1
#define LEAST_SIZE_RATIO 0.5

/* With fewer values, a column joins a family but links no two. */
#define LEAST_LINKING 5

typedef struct Code
{
	int64 id;	/* the key of Uniter.codes */
	int32 node; /* or NO_NODE */
	int32 root; /* before any of these links */
	double distinct;

	int32 held_root; /* a family that lies within it, or NO_NODE */
	bool is_mixed;

	/* Of a small one: the column that it goes with, and how surely. */
	const struct Code *holder;
	double sameness;
} Code;

/* What one asker has found of another family. */
typedef struct Contact
{
	int64 root; /* the key of Uniter.contacts */
	int32 sharing;
	List *codes; /* those that it could link with */
} Contact;

typedef struct CodeLink
{
	const Code *from;
	const Code *to;
} CodeLink;

typedef struct Uniter
{
	Graph *graph;
	MemoryContext context;
	MemoryContext scratch;
	HTAB *codes;
	int32 *sizes; /* by root */
	List *links;

	const Code *asker;
	Seeker *seeker;
	HTAB *contacts;
} Uniter;

bool
pair_is_rejected(Catalog *catalog, const Entry *a, const Entry *b)
{
	return decision_on(catalog, a, b) == JOIN_REJECTED ||
		   decision_on(catalog, b, a) == JOIN_REJECTED;
}

static bool
is_code(const ColumnFacts *facts)
{
	return facts->kind == KIND_TEXT && !facts->has_range &&
		   (facts->role == ROLE_CODE || facts->role == ROLE_KEY);
}

static Code *
enter_code(Uniter *uniter, const Entry *entry, int32 node, int32 root)
{
	bool is_known;
	Code *code = hash_search(uniter->codes, &entry->id, HASH_ENTER, &is_known);

	if (!is_known)
		*code = (Code){.id = entry->id,
					   .node = node,
					   .root = root,
					   .distinct = entry->facts.distinct,
					   .held_root = NO_NODE};
	return code;
}

static int
compare_codes(const ListCell *a, const ListCell *b)
{
	const Code *first = lfirst(a);
	const Code *second = lfirst(b);

	if (first->root != second->root)
		return first->root - second->root;
	if (first->distinct != second->distinct)
		return first->distinct < second->distinct ? 1 : -1;
	return first->node - second->node;
}

static List *
find_askers(Uniter *uniter, int32 *parents)
{
	List *members = NIL;
	List *askers = NIL;
	const Code *last = NULL;
	int count = 0;
	ListCell *cell;

	for (int32 node = 0; node < uniter->graph->count; node++)
		uniter->sizes[component_of(parents, node)]++;
	for (int32 node = 0; node < uniter->graph->count; node++)
	{
		MemoryContext caller = MemoryContextSwitchTo(uniter->scratch);
		const Entry *entry = graph_entry(uniter->graph, node);
		int32 root = component_of(parents, node);

		MemoryContextSwitchTo(caller);
		if (is_code(&entry->facts))
		{
			Code *code = enter_code(uniter, entry, node, root);

			if (uniter->sizes[root] > 1 && code->distinct >= LEAST_LINKING)
				members = lappend(members, code);
		}
		MemoryContextReset(uniter->scratch);
	}
	list_sort(members, compare_codes);
	foreach(cell, members)
	{
		Code *code = lfirst(cell);

		if (last == NULL || last->root != code->root)
			count = 0;
		if (count == 0 ||
			(count < MAX_ASKERS && code->distinct < last->distinct))
		{
			askers = lappend(askers, code);
			count++;
		}
		last = code;
	}
	list_free(members);
	return askers;
}

static bool
may_link(Uniter *uniter, const Entry *entry, Code *code)
{
	const Code *asker = uniter->asker;
	const GraphOptions *options = &uniter->graph->options;
	Sketch sketch = sketch_open(entry->signature);
	Measure measure = seeker_measure(uniter->seeker, &sketch);
	Signs signs;

	pair_signs(uniter->seeker, entry, &sketch, measure.containment, &signs);
	if (sameness(&signs, TO_JOIN) < options->min_score ||
		pair_is_rejected(uniter->graph->catalog, uniter->seeker->entry, entry))
		return false;
	if (measure.containment < options->threshold)
		return signs.of[S_NAME_SAME] > 0 && signs.is_telling &&
			   Min(asker->distinct, code->distinct) >=
				   LEAST_SIZE_RATIO * Max(asker->distinct, code->distinct);
	code->is_mixed |=
		code->held_root != NO_NODE && code->held_root != asker->root;
	code->held_root = asker->root;
	return true;
}

static void
take_sharer(const Entry *entry, void *state)
{
	Uniter *uniter = state;
	Code *code = hash_search(uniter->codes, &entry->id, HASH_FIND, NULL);
	int64 root = code != NULL ? code->root : NO_NODE;
	Contact *contact;
	bool is_known;

	if (root == NO_NODE || root == uniter->asker->root)
		return;
	contact = hash_search(uniter->contacts, &root, HASH_ENTER, &is_known);
	if (!is_known)
		*contact = (Contact){.root = root};
	contact->sharing++;
	if (code->distinct >= LEAST_LINKING && may_link(uniter, entry, code))
	{
		MemoryContext caller = MemoryContextSwitchTo(uniter->scratch);

		contact->codes = lappend(contact->codes, code);
		MemoryContextSwitchTo(caller);
	}
}

/* Until the scratch context is reset. */
static void
begin_asking(Uniter *uniter, const Code *asker)
{
	const Entry *entry = entry_by_id(uniter->graph->catalog, asker->id);

	uniter->asker = asker;
	uniter->seeker = entry != NULL
						 ? seeker_create(entry, sketch_open(entry->signature))
						 : NULL;
}

static void
propose_links(Uniter *uniter)
{
	HASH_SEQ_STATUS scan;
	const Contact *contact;
	ListCell *cell;

	uniter->contacts = id_map_create("contacts", sizeof(Contact));
	hits_find(uniter->graph->catalog, CAT_SIGNATURE, uniter->seeker,
			  LEAST_OVERLAP, take_sharer, uniter);
	MemoryContextSwitchTo(uniter->context);
	hash_seq_init(&scan, uniter->contacts);
	while ((contact = hash_seq_search(&scan)) != NULL)
	{
		if (2 * contact->sharing <= uniter->sizes[contact->root])
			continue;
		foreach(cell, contact->codes)
		{
			CodeLink *link = palloc(sizeof(CodeLink));

			*link = (CodeLink){uniter->asker, lfirst(cell)};
			uniter->links = lappend(uniter->links, link);
		}
	}
}

static void
take_small(const Entry *entry, void *state)
{
	Uniter *uniter = state;
	Catalog *catalog = uniter->graph->catalog;
	const Entry *holder = uniter->seeker->entry;
	Code *code;
	Signs signs;

	if (!is_code(&entry->facts) || !scope_holds(catalog, entry->source) ||
		entry_same_source(entry, holder) ||
		pair_is_rejected(catalog, entry, holder))
		return;
	code = enter_code(uniter, entry, NO_NODE, NO_NODE);
	pair_signs(seeker_create(entry, sketch_open(entry->signature)), holder,
			   &uniter->seeker->sketch, 1, &signs);
	if (sameness(&signs, TO_JOIN) >
		Max(code->sameness, uniter->graph->options.min_score))
	{
		code->holder = uniter->asker;
		code->sameness = sameness(&signs, TO_JOIN);
	}
}

static bool
has_small_codes(const Catalog *catalog)
{
	CatalogQuery query = {
		.sql = psprintf(
			"SELECT true FROM %s WHERE distinct_values < %d AND value_kind = 'text' "
			"AND role IN ('code', 'key') LIMIT 1",
			catalog->name, LEAST_LINKING)};
	Datum found;

	return query_value(&query, &found);
}

static void
find_small(Uniter *uniter)
{
	hits_find_within(uniter->graph->catalog, uniter->seeker, LEAST_LINKING,
					 take_small, uniter);
}

static void
ask_each(Uniter *uniter, const List *askers, void (*ask)(Uniter *uniter))
{
	const ListCell *cell;

	foreach(cell, askers)
	{
		const Code *asker = lfirst(cell);
		MemoryContext caller = MemoryContextSwitchTo(uniter->scratch);

		CHECK_FOR_INTERRUPTS();
		begin_asking(uniter, asker);
		if (uniter->seeker != NULL && (ask != find_small || !asker->is_mixed))
			ask(uniter);
		MemoryContextSwitchTo(caller);
		MemoryContextReset(uniter->scratch);
	}
}

static List *
attach_small(const Uniter *uniter, int32 *parents)
{
	List *others = NIL;
	HASH_SEQ_STATUS scan;
	const Code *code;

	hash_seq_init(&scan, uniter->codes);
	while ((code = hash_seq_search(&scan)) != NULL)
	{
		SmallCode *small;

		if (code->holder == NULL)
			continue;
		if (code->node != NO_NODE)
		{
			if (uniter->sizes[code->root] == 1)
				component_link(parents, code->node, code->holder->node);
			continue;
		}
		small = palloc(sizeof(SmallCode));
		*small = (SmallCode){code->id, code->holder->node};
		others = lappend(others, small);
	}
	return others;
}

List *
codes_unite(Graph *graph, int32 *parents)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "family codes", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	Uniter uniter = {.graph = graph,
					 .context = context,
					 .scratch = AllocSetContextCreate(context, "family code",
													  ALLOCSET_DEFAULT_SIZES),
					 .codes = id_map_create("codes", sizeof(Code)),
					 .sizes =
						 palloc_extended((graph->count + 1) * sizeof(int32),
										 MCXT_ALLOC_HUGE | MCXT_ALLOC_ZERO)};
	List *askers = find_askers(&uniter, parents);
	List *small;
	ListCell *cell;

	ask_each(&uniter, askers, propose_links);
	foreach(cell, uniter.links)
	{
		const CodeLink *link = lfirst(cell);

		if (!link->from->is_mixed && !link->to->is_mixed)
			component_link(parents, link->from->node, link->to->node);
	}
	if (askers != NIL && has_small_codes(graph->catalog))
		ask_each(&uniter, askers, find_small);
	MemoryContextSwitchTo(caller);
	small = attach_small(&uniter, parents);
	MemoryContextDelete(context);
	return small;
}
