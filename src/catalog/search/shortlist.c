/*
 * shortlist.c
 *		The tables and files that join to a key, best first.
 *
 * The signatures of a source's columns give it a promise: the score that it
 * has at best.  The most promising is settled and put back with its true
 * score, until a settled one comes to the top.  So few are read that are not
 * returned, and a short answer is the head of a long one.  A source is not
 * even loaded while the share of the key that it holds cannot beat that top.
 */
#include "postgres.h"

#include <math.h>

#include "lib/pairingheap.h"
#include "utils/memutils.h"

#include "catalog/search/about.h"
#include "catalog/search/copies.h"
#include "catalog/search/additions.h"
#include "catalog/store/id_map.h"
#include "catalog/search/targets.h"
#include "catalog/search/shortlist.h"
#include "catalog/search/twins.h"
#include "compat.h"

/* Targets that are read although a signature sees nothing of the key. */
#define MAX_UNSEEN 20

/* What is left of the score of a loose choice, and of one without a query. */
#define LOOSE_FACTOR 0.95
#define UNREADABLE_FACTOR 0.5

/*
 * And of one that adds nothing, or repeats the rows many times.  It still
 * comes before one that means something else.
 */
#define USELESS_FACTOR 0.5

typedef struct Target
{
	SourceId id;
	char *name;
	bool is_typed;
	double rows;
	double relevance; /* to the caller's words */
	Content content;
	struct Target *next_alike; /* of the same shape */
	bool is_answered;
} Target;

typedef struct Shape
{
	uint64 shape;
	Target *first;
} Shape;

typedef struct Candidate
{
	pairingheap_node node;
	Target *target;
	ColumnChoice *choice;
	int number; /* among its target's */
	double score;
	bool is_settled;
	Outcome outcome;
} Candidate;

struct Shortlist
{
	const SourceKey *key;
	TableSearch search;
	MemoryContext context;
	MemoryContext scratch;
	HTAB *shapes;
	Targets *targets; /* those yet to be loaded, or NULL */
	pairingheap *candidates;
	int unseen;
	double merit; /* see shortlist_merit */
};

static double
score_of(const Candidate *candidate, KeyForm form, double kept, double fan_out,
		 double worth)
{
	double use = worth / pow(Max(fan_out, 1), 2);

	return candidate->target->relevance * candidate->choice->meaning * kept *
		   (USELESS_FACTOR + (1 - USELESS_FACTOR) * use) *
		   (form == FORM_LOOSE ? LOOSE_FACTOR : 1);
}

/*
 * The keys that match may repeat less than the target's others do.  They are
 * given the benefit of half that doubt, or every ledger would have to be read.
 */
static double
promise_of(const Candidate *candidate, double worth)
{
	const ColumnChoice *choice = candidate->choice;
	double promise = 0;

	for (KeyForm form = 0; form < FORMS; form++)
		promise = Max(promise,
					  score_of(candidate, form, choice->prospects[form].kept,
							   sqrt(choice->fan_out), worth));
	return promise;
}

/*
 * Of equals, the one with fewer other rows comes first.  Of copies, a table
 * does, and then the shorter name.
 */
static int
compare_candidates(const pairingheap_node *a, const pairingheap_node *b,
				   void *state)
{
	const Candidate *first = pairingheap_const_container(Candidate, node, a);
	const Candidate *second = pairingheap_const_container(Candidate, node, b);
	int order;

	if (first->score != second->score)
		return first->score > second->score ? 1 : -1;
	if (first->target->rows != second->target->rows)
		return first->target->rows < second->target->rows ? 1 : -1;
	order = first->target->is_typed - second->target->is_typed;
	if (order == 0)
		order = (int) strlen(second->target->name) -
				(int) strlen(first->target->name);
	if (order == 0)
		order = strcmp(second->target->name, first->target->name);
	return order != 0 ? order : second->number - first->number;
}

/* NULL if it has gone. */
static const Source *
load_target(const Shortlist *list, const Target *target)
{
	return source_load(list->key->catalog, target->id);
}

static void
note_shape(Shortlist *list, Target *target, const Source *source)
{
	Shape *shape;
	bool found;

	target->content = content_begin(source);
	if (target->content.shape == 0)
		return;
	shape =
		hash_search(list->shapes, &target->content.shape, HASH_ENTER, &found);
	target->next_alike = found ? shape->first : NULL;
	shape->first = target;
}

/* The parts of a key speak for one another. */
static bool
is_by_chance(const Shortlist *list, const ColumnChoice *choice)
{
	return list->search.is_open &&
		   choice->meaning * list->key->part_count < CHANCE_MEANING;
}

/* None of them will score more than `bound`. */
static void
add_candidates(Shortlist *list, const Source *source, double bound)
{
	const SourceKey *key = list->key;
	List *choices = choices_find(key, source, list->search.columns);
	double relevance =
		choices != NIL ? about_share(list->search.about, source) : 0;
	const Entry *first;
	Target *target;
	ListCell *cell;

	if (relevance == 0)
		return;
	target = MemoryContextAlloc(list->context, sizeof(Target));
	first = ((const SketchedColumn *) linitial(source->columns))->entry;
	*target =
		(Target){.is_typed = first->has_declared_type,
				 .rows = first->facts.rows,
				 .name = MemoryContextStrdup(list->context, source->name),
				 .relevance = relevance};
	target->id = source_id(source->id.relation, target->name);
	note_shape(list, target, source);
	foreach(cell, choices)
	{
		Candidate *candidate;

		if (is_by_chance(list, lfirst(cell)))
			continue;
		candidate = MemoryContextAllocZero(list->context, sizeof(Candidate));
		candidate->target = target;
		candidate->number = foreach_current_index(cell);
		candidate->choice =
			MemoryContextAlloc(list->context, choice_size(key));
		memcpy(candidate->choice, lfirst(cell), choice_size(key));
		candidate->score = promise_of(
			candidate,
			added_worth(added_columns(key, candidate->choice, source, NULL)));
		candidate->score = Min(candidate->score, bound);
		list->merit =
			Max(list->merit, candidate->score / candidate->choice->fan_out);
		pairingheap_add(list->candidates, &candidate->node);
	}
}

Shortlist *
shortlist_begin(const SourceKey *key, const TableSearch *search)
{
	Shortlist *list = palloc(sizeof(Shortlist));

	*list = (Shortlist){
		.key = key,
		.search = *search,
		.merit = -1,
		.context = CurrentMemoryContext,
		.scratch = AllocSetContextCreate(
			CurrentMemoryContext, "joinable table", ALLOCSET_DEFAULT_SIZES),
		.shapes = id_map_create("shapes", sizeof(Shape)),
		.candidates = pairingheap_allocate(compare_candidates, NULL)};
	if (search->only != NULL)
		add_candidates(list, search->only, 1);
	else
		list->targets = targets_begin(key, search);
	return list;
}

static double
best_score(const Shortlist *list)
{
	return pairingheap_is_empty(list->candidates)
			   ? -1
			   : pairingheap_container(Candidate, node,
									   pairingheap_first(list->candidates))
					 ->score;
}

/* An answer's copies have its bound, so they are all loaded before it is. */
static double
best_promise(Shortlist *list)
{
	double bound;

	while (list->targets != NULL &&
		   (bound = targets_bound(list->targets)) >= Max(best_score(list), 0))
	{
		MemoryContext caller = MemoryContextSwitchTo(list->scratch);
		const Source *source = targets_next(list->targets);

		CHECK_FOR_INTERRUPTS();
		if (source != NULL)
			add_candidates(list, source, bound);
		MemoryContextSwitchTo(caller);
		MemoryContextReset(list->scratch);
	}
	return best_score(list);
}

double
shortlist_merit(Shortlist *list)
{
	best_promise(list);
	return list->merit;
}

static double
meaning_at(const SourceKey *key, const Entry *column, double containment)
{
	Sketch sketch = sketch_open(column->signature);

	return part_meaning(key, &key->parts[0], column, &sketch, containment);
}

/* So far it has had the benefit of the signatures' doubt. */
static void
settle_meaning(const SourceKey *key, ColumnChoice *choice,
			   const Source *target, const Entry *column, double containment)
{
	double meaning = meaning_at(key, column, containment);

	if (meaning < TWIN_MEANING && twins_number(key, target, column))
		meaning = TWIN_MEANING;
	choice->meaning = Min(choice->meaning, meaning);
}

/*
 * Gives it its true score, which is never above its promise.  False if it is
 * no answer.
 */
static bool
settle_candidate(Shortlist *list, Candidate *candidate)
{
	const SourceKey *key = list->key;
	const Source *source = load_target(list, candidate->target);
	const Entry *columns[INDEX_MAX_KEYS];
	Outcome outcome;

	if (source == NULL ||
		!choice_columns(key, candidate->choice, source, columns) ||
		(candidate->choice->is_unseen && ++list->unseen > MAX_UNSEEN))
		return false;

	/* It may have been let in as a twin, before those were given up. */
	if (key->twins != NULL && !twins_may_number(key, columns[0]) &&
		meaning_at(key, columns[0], 1) < CHANCE_MEANING)
		return false;
	outcome =
		settle_choice(key, candidate->choice, source, columns, &list->search);
	if (outcome.containment == 0 || outcome.containment < key->threshold)
		return false;
	if (key->part_count == 1)
		settle_meaning(key, candidate->choice, source, columns[0],
					   outcome.containment);
	if (is_by_chance(list, candidate->choice))
		return false;
	candidate->score =
		Min(candidate->score,
			score_of(candidate, outcome.form, outcome.kept, outcome.fan_out,
					 added_worth(added_columns(key, candidate->choice, source,
											   outcome.known))));
	if (outcome.obstacle != NULL)
		candidate->score *= UNREADABLE_FACTOR;

	MemoryContextSwitchTo(list->context);
	outcome.known = bms_copy(outcome.known);
	if (outcome.obstacle != NULL)
		outcome.obstacle = pstrdup(outcome.obstacle);
	candidate->outcome = outcome;
	candidate->is_settled = true;
	return true;
}

static bool
is_copy(const Shortlist *list, Target *target, const Source *source,
		Target *other)
{
	Content *own = &target->content;
	Content *content = &other->content;
	const Source *twin;

	content_add_values(own, source);
	if ((content->has_values && content->values != own->values) ||
		(twin = load_target(list, other)) == NULL)
		return false;
	content_add_values(content, twin);
	if (content->values != own->values)
		return false;
	if (list->search.verify)
	{
		content_add_rows(own, list->key->catalog, source);
		content_add_rows(content, list->key->catalog, twin);
	}
	return own->rows != 0 && content->rows != 0 ? own->rows == content->rows
												: own->is_telling;
}

static int
compare_names(const ListCell *a, const ListCell *b)
{
	return strcmp(lfirst(a), lfirst(b));
}

/* They will get no answer of their own. */
static List *
take_copies(Shortlist *list, Target *target, const Source *source)
{
	const Shape *shape =
		hash_search(list->shapes, &target->content.shape, HASH_FIND, NULL);
	List *names = NIL;

	for (Target *other = shape != NULL ? shape->first : NULL; other != NULL;
		 other = other->next_alike)
	{
		MemoryContext caller;

		CHECK_FOR_INTERRUPTS();
		if (other->is_answered)
			continue;
		caller = MemoryContextSwitchTo(list->scratch);
		other->is_answered = is_copy(list, target, source, other);
		MemoryContextSwitchTo(caller);
		MemoryContextReset(list->scratch);
		if (other->is_answered)
			names = lappend(names, other->name);
	}
	list_sort(names, compare_names);
	return names;
}

static bool
make_answer(Shortlist *list, const Candidate *candidate, TableAnswer *answer)
{
	*answer = (TableAnswer){.target = load_target(list, candidate->target),
							.outcome = candidate->outcome,
							.score = candidate->score};
	if (answer->target == NULL ||
		!choice_columns(list->key, candidate->choice, answer->target,
						answer->columns))
		return false;
	candidate->target->is_answered = true;
	answer->added = added_columns(list->key, candidate->choice, answer->target,
								  candidate->outcome.known);
	answer->copies = take_copies(list, candidate->target, answer->target);
	return true;
}

bool
shortlist_next(Shortlist *list, TableAnswer *answer)
{
	while (best_promise(list) >= 0)
	{
		Candidate *candidate = pairingheap_container(
			Candidate, node, pairingheap_remove_first(list->candidates));
		MemoryContext caller = CurrentMemoryContext;

		CHECK_FOR_INTERRUPTS();
		if (candidate->target->is_answered)
			continue;
		if (candidate->is_settled)
		{
			if (make_answer(list, candidate, answer))
				return true;
			continue;
		}
		MemoryContextSwitchTo(list->scratch);
		if (settle_candidate(list, candidate))
			pairingheap_add(list->candidates, &candidate->node);
		MemoryContextSwitchTo(caller);
		MemoryContextReset(list->scratch);
	}
	return false;
}
