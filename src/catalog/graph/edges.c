/*
 * edges.c
 *		Choosing the edges of the join graph, one source at a time.
 *
 * A contest is a column, or a list of them, and the targets that vie for it.
 * The favourites of all of a source's contests are verified in one scan, and
 * it is read again only if one of them fails and leaves another that might do.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "catalog/graph/edges.h"
#include "catalog/graph/known.h"
#include "catalog/graph/lists.h"
#include "catalog/source/name.h"
#include "rank/model.h"

/* A list's odds before it is read rest on a guess at its values. */
#define LIST_HOPE 0.25
#define LEAST_LIST_HOPE 0.01

/* Lists whose odds are closer than this may both be right. */
#define CLEAR_LEAD 1

typedef struct Contest
{
	List *rivals;	   /* of Candidate */
	Candidate *winner; /* or NULL */
	double score;
	List *possible; /* winners, if not all edges are wanted */
} Contest;

typedef struct Chooser
{
	Graph *graph;
	EdgeHandler handler;
	void *state;

	/* Of one source. */
	List *known;
	Check *known_checks;
	List *contests;
	List *unread; /* of Check */
} Chooser;

static bool
is_known(const Chooser *chooser, const Entry *source)
{
	ListCell *cell;

	foreach(cell, chooser->known)
		if (entry_same_columns(((const KnownJoin *) lfirst(cell))->source,
							   source))
			return true;
	return false;
}

static void
add_contest(Chooser *chooser, List *rivals)
{
	Contest *contest = palloc0(sizeof(Contest));

	contest->rivals = rivals;
	chooser->contests = lappend(chooser->contests, contest);
}

static void
add_list(Chooser *chooser, Candidate *candidate)
{
	const GraphOptions *options = &chooser->graph->options;
	ListCell *cell;

	if (is_known(chooser, candidate->check.source) ||
		join_is_taken(chooser->graph, candidate->check.target,
					  candidate->check.source) ||
		model_probability(candidate->odds) <
			(options->trace != NULL
				 ? LEAST_LIST_HOPE / 10
				 : Max(LIST_HOPE * options->min_score, LEAST_LIST_HOPE)))
		return;
	foreach(cell, chooser->contests)
	{
		Contest *contest = lfirst(cell);
		const Candidate *rival = linitial(contest->rivals);

		if (entry_same_columns(rival->check.source, candidate->check.source))
		{
			contest->rivals = lappend(contest->rivals, candidate);
			return;
		}
	}
	add_contest(chooser, list_make1(candidate));
}

/* A copy's key does not refer to the original's. */
static List *
add_rival(Graph *graph, List *rivals, Column *column, int32 node)
{
	Candidate *candidate;
	ListCell *cell;

	foreach(cell, rivals)
		if (((const Candidate *) lfirst(cell))->target_node == node)
			return rivals;
	if (graph_leads_to(graph, node, column->node))
		return rivals;
	candidate =
		candidate_create(graph, column, node, graph_entry(graph, node));
	return candidate == NULL || (candidate->pairing.same_name &&
								 graph_are_twins(graph, column->node, node))
			   ? rivals
			   : lappend(rivals, candidate);
}

static void
add_types(Chooser *chooser, const Column *column, const List *types)
{
	const ListCell *cell;

	foreach(cell, types)
	{
		Candidate *candidate =
			candidate_of_type(chooser->graph, column, lfirst(cell));

		if (candidate != NULL && !join_is_taken(chooser->graph, column->entry,
												candidate->check.target))
			add_contest(chooser, list_make1(candidate));
	}
}

static void
add_column(Chooser *chooser, ListFinder *finder, Column *column,
		   const Pair *pairs, int count)
{
	Graph *graph = chooser->graph;
	List *types = typed_targets(graph, column->node, column->entry);
	int32 usual[TOPICS];
	List *rivals = NIL;
	Likes likes;

	for (int i = 0; i < count; i++)
		if (pairs[i].origins & PAIR_OF_PART)
			lists_find(finder, column, pairs[i].target);
	if (graph->options.with_caveats)
		add_types(chooser, column, types);
	if (types != NIL || !(graph->nodes[column->node].flags & NODE_REFERRER) ||
		is_known(chooser, column->entry))
		return;

	likes = likes_of(graph, column->node, column->entry);
	column->likes = &likes;
	for (int i = 0; i < count; i++)
		if (pairs[i].origins & ~PAIR_OF_PART)
			rivals = add_rival(graph, rivals, column, pairs[i].target);
	for (int i = conventions_targets(graph, &likes, usual); i-- > 0;)
		rivals = add_rival(graph, rivals, column, usual[i]);
	column->likes = NULL;
	if (rivals != NIL)
		add_contest(chooser, rivals);
}

static void
add_contests(Chooser *chooser, PairQueue *queue, int32 first, int count)
{
	Graph *graph = chooser->graph;
	ListFinder finder = {.graph = graph,
						 .columns = palloc0(count * sizeof(Column)),
						 .count = count};
	ListCell *cell;

	for (int i = 0; i < count; i++)
		finder.columns[i] = (Column){.node = first + i,
									 .entry = graph_entry(graph, first + i)};
	chooser->known = known_take(graph, finder.columns[0].entry);
	for (int i = 0; i < count; i++)
	{
		int pair_count;
		const Pair *pairs = queue_take(queue, first + i, &pair_count);

		add_column(chooser, &finder, &finder.columns[i], pairs, pair_count);
	}
	foreach(cell, finder.candidates)
		add_list(chooser, lfirst(cell));
}

/* A list has no signature, so it is read whether or not we verify. */
static void
settle(Chooser *chooser, Candidate *candidate)
{
	const Graph *graph = chooser->graph;

	if (candidate->is_settled)
		return;
	candidate->is_settled = true;
	if ((candidate->key != NULL && !candidate->is_by_name) ||
		!check_is_proven(graph->catalog, &candidate->check,
						 graph->options.by_rows))
		chooser->unread = lappend(chooser->unread, &candidate->check);
}

static bool
stays_in(Graph *graph, Candidate *candidate)
{
	if (candidate->is_settled)
		candidate_weigh(graph, candidate);
	return candidate_may_pass(graph, candidate) &&
		   (candidate->key == NULL || !candidate->is_settled ||
			key_is_unique(graph, candidate->key));
}

/* Whether reading it could remove it, though nothing had changed. */
static bool
is_doubtful(const Graph *graph, const Candidate *candidate)
{
	return !candidate->is_settled && !candidate->is_by_name &&
		   (graph->options.trace != NULL ||
			(candidate->check.measure.lower < graph->options.threshold &&
			 model_probability(candidate->odds) >=
				 LIST_HOPE * graph->options.min_score));
}

/* Returns false if there is something to verify before it can be decided. */
static bool
decide(Chooser *chooser, Contest *contest)
{
	Graph *graph = chooser->graph;
	bool is_decided = true;
	ListCell *cell;

	contest->winner = NULL;
	foreach(cell, contest->rivals)
		if (!stays_in(graph, lfirst(cell)))
			contest->rivals = foreach_delete_current(contest->rivals, cell);
	if (contest->rivals == NIL)
		return true;

	contest->winner =
		candidates_choose(graph, contest->rivals, &contest->score);
	contest->score = model_score(graph->options.weights,
								 &contest->winner->features, contest->score);
	foreach(cell, contest->rivals)
	{
		Candidate *rival = lfirst(cell);

		if (is_doubtful(graph, rival) ||
			(rival == contest->winner && !rival->is_settled &&
			 contest->score >= graph->options.min_score))
		{
			settle(chooser, rival);
			is_decided = false;
		}
	}

	/* An estimate counts for as much as it is sure of. */
	if (!contest->winner->is_by_name && !contest->winner->check.is_read &&
		!contest->winner->check.measure.is_verified)
		contest->score *= contest->winner->check.measure.lower;
	if (contest->score < graph->options.min_score ||
		(!graph->options.with_caveats &&
		 candidate_is_dirty(graph, contest->winner)))
		contest->winner = NULL;
	return is_decided;
}

static void
read_unread(Chooser *chooser)
{
	Check **checks = palloc(list_length(chooser->unread) * sizeof(Check *));
	ListCell *cell;

	foreach(cell, chooser->unread)
		checks[foreach_current_index(cell)] = lfirst(cell);
	checks_read(chooser->graph->catalog, checks, list_length(chooser->unread));
	chooser->unread = NIL;
}

static void
decide_all(Chooser *chooser)
{
	for (bool is_decided = false; !is_decided;)
	{
		ListCell *cell;

		is_decided = true;
		foreach(cell, chooser->contests)
			is_decided &= decide(chooser, lfirst(cell));
		read_unread(chooser);
	}
}

/* The part of the list's key that a node stands for, or -1. */
static int
part_in(const Candidate *list, int32 node)
{
	for (int i = 0; i < list->list.count; i++)
		if (list->source_nodes[i] == node)
			return i;
	return -1;
}

/*
 * Whether a winner says nothing that a wider one does not, or contradicts it,
 * or is a worse way to complete the same column.
 */
static bool
yields_to(const Graph *graph, const Contest *contest, const Contest *wider)
{
	const Candidate *own = contest->winner;
	const Candidate *list = wider->winner;
	int count = own->check.source->part_count;
	int part = -1;

	if (list != NULL && count > 1 && list->list.count == count)
		return own->source_nodes[own->lead] ==
				   list->source_nodes[list->lead] &&
			   own->odds < list->odds - CLEAR_LEAD;
	if (list == NULL || list->check.source->part_count <= count)
		return false;
	for (int i = 0; i < count; i++)
		if ((part = part_in(list, own->source_nodes[i])) < 0)
			return false;
	if (entry_same_source(own->check.target, list->check.target))
		return !column_is_declared_key(&own->check.target->facts);
	return count == 1 && contest->score < wider->score &&
		   !graph_leads_to(graph, list->key->nodes[part], own->target_node);
}

static void
drop_covered(Chooser *chooser)
{
	ListCell *cell;
	ListCell *other;

	foreach(cell, chooser->contests)
	{
		Contest *contest = lfirst(cell);

		foreach(other, chooser->contests)
			if (contest->winner != NULL &&
				yields_to(chooser->graph, contest, lfirst(other)))
				contest->winner = NULL;
	}
}

static void
give_contest(Chooser *chooser, const Contest *contest)
{
	Graph *graph = chooser->graph;
	const Candidate *winner = contest->winner;
	Edge edge = {.score = contest->score,
				 .source_node = NO_NODE,
				 .target_node = NO_NODE};
	ListCell *cell;

	foreach(cell, graph->options.trace != NULL ? contest->rivals : NIL)
		graph->options.trace(lfirst(cell), graph->options.trace_state);
	if (winner == NULL)
		return;
	edge.check = &winner->check;
	edge.features = &winner->features;

	/* Another column of this source may have come to be referred to. */
	if (winner->key != NULL)
	{
		if (join_is_taken(graph, edge.check->target, edge.check->source))
			return;
		if (winner->list.is_whole_key)
			join_mark_taken(graph, edge.check->source, edge.check->target);
	}
	else if (entry_is_plain(edge.check->source))
	{
		edge.source_node = winner->source_nodes[0];
		edge.target_node = winner->target_node;
		if (graph_leads_to(graph, edge.target_node, edge.source_node))
			return;
		graph_set_reference(graph, edge.source_node, edge.target_node,
							winner->odds);
	}
	chooser->handler(graph, &edge, chooser->state);
}

static bool
is_wanted(const Graph *graph, const Entry *source, const Entry *target)
{
	return graph->options.wants == NULL ||
		   graph->options.wants(source->source, target->source,
								graph->options.wants_state);
}

/*
 * The rivals that could win once they are verified: the favourite, and unless
 * that is sure to pass, any that would do without it.
 */
static List *
possible_winners(const Graph *graph, Contest *contest)
{
	List *possible = NIL;
	List *rest = NIL;
	ListCell *cell;

	foreach(cell, contest->rivals)
		if (candidate_may_pass(graph, lfirst(cell)))
			rest = lappend(rest, lfirst(cell));
	while (rest != NIL)
	{
		double probability;
		Candidate *best = candidates_choose(graph, rest, &probability);

		if (model_score(graph->options.weights, &best->features,
						Max(probability, model_probability(best->odds))) <
			graph->options.min_score)
			break;
		possible = lappend(possible, best);
		if (best->key == NULL &&
			(best->is_by_name ||
			 best->check.measure.lower >= graph->options.threshold) &&
			probability >= graph->options.min_score)
			break;
		rest = list_delete_ptr(rest, best);
	}
	return possible;
}

static bool
shares_a_column(const Contest *a, const Contest *b)
{
	const Candidate *first = linitial(a->rivals);
	const Candidate *second = linitial(b->rivals);

	for (int i = 0; i < first->check.source->part_count; i++)
		if (second->key != NULL &&
			part_in(second, first->source_nodes[i]) >= 0)
			return true;
	return false;
}

/*
 * Keeps the contests that are wanted, and gives the others' edges as assumed.
 */
static void
set_aside_unwanted(Chooser *chooser)
{
	Graph *graph = chooser->graph;
	List *wanted = NIL;
	List *others = NIL;
	ListCell *cell;
	ListCell *other;

	foreach(cell, chooser->contests)
	{
		Contest *contest = lfirst(cell);
		bool is_needed = false;

		contest->possible = possible_winners(graph, contest);
		foreach(other, contest->possible)
			is_needed |=
				is_wanted(graph, ((Candidate *) lfirst(other))->check.source,
						  ((Candidate *) lfirst(other))->check.target);
		if (is_needed)
			wanted = lappend(wanted, contest);
		else
			others = lappend(others, contest);
	}

	/*
	 * A list may cover a column that is wanted, so it has to be decided too.
	 */
	chooser->contests = list_copy(wanted);
	foreach(cell, others)
	{
		const Contest *contest = lfirst(cell);
		bool may_cover = false;

		foreach(other, wanted)
			may_cover |= shares_a_column(lfirst(other), contest);
		if (may_cover)
			chooser->contests = lappend(chooser->contests, lfirst(cell));
		foreach(other, may_cover ? NIL : contest->possible)
		{
			const Candidate *rival = lfirst(other);
			Edge edge = {.check = &rival->check,
						 .is_assumed = true,
						 .features = &rival->features,
						 .score = model_score(graph->options.weights,
											  &rival->features,
											  model_probability(rival->odds)),
						 .source_node = NO_NODE,
						 .target_node = NO_NODE};

			edge.score = Max(edge.score, graph->options.min_score);
			chooser->handler(graph, &edge, chooser->state);
		}
	}
}

/* A column may have the name of a list, "(a, b)". */
static const Entry *
stored_entry(const Source *source, const char *name, int part_count)
{
	const SketchedColumn *column = source_column(source, name);

	return column != NULL && column->status != ENTRY_HIDDEN &&
				   column->entry->part_count == part_count
			   ? column->entry
			   : NULL;
}

/*
 * What the catalog has of a known join's side.  Where it has nothing,
 * declared columns still have their names, and others give NULL.
 */
static const Entry *
stored_side(Catalog *catalog, const Entry *side)
{
	Source *source = source_load(catalog, side->source);
	const Entry *fallback = side->facts.is_untyped ? NULL : side;
	const Entry *parts[INDEX_MAX_KEYS];
	const Entry *whole;

	if (source == NULL)
		return fallback;
	whole = stored_entry(source, side->column_name, side->part_count);
	if (whole != NULL)
		return whole;
	for (int i = 0; i < side->part_count; i++)
		if ((parts[i] = stored_entry(source, side->part_names[i], 1)) == NULL)
			return fallback;
	return entry_of_list(parts, side->part_count);
}

/*
 * A person who confirms a target for a column with types means the rows of its
 * type.  If no type spells that table, those of the other tables are left out,
 * unless the column is named after it.
 */
static const Entry *
narrow_to_type(Graph *graph, const KnownJoin *join, const Entry *source)
{
	int32 node = known_node(graph, join->source);
	List *types = node != NO_NODE && join->declared == NULL
					  ? typed_targets(graph, node, source)
					  : NIL;
	List *others = NIL;
	Entry *rest = NULL;
	const ListCell *cell;

	foreach(cell, types)
	{
		const TypedTarget *typed = lfirst(cell);

		if (entry_same_source(graph_entry(graph, typed->node), join->target))
			return typed->source;
		rest = typed->source;
		others = list_concat(others, rest->type_values);
	}
	if (rest == NULL ||
		strcmp(source->facts.stem, join->target->facts.table_stem) == 0)
		return source;
	rest->type_values = others;
	rest->excludes_types = true;
	return rest;
}

/*
 * Rows that are loaded with the triggers off break even a validated
 * constraint.  It is believed unless the signatures speak against it.
 */
static void
check_known(Chooser *chooser)
{
	Graph *graph = chooser->graph;
	ListCell *cell;

	chooser->known_checks =
		palloc0(list_length(chooser->known) * sizeof(Check));
	foreach(cell, chooser->known)
	{
		const KnownJoin *join = lfirst(cell);
		Check *check = &chooser->known_checks[foreach_current_index(cell)];

		check->source = stored_side(graph->catalog, join->source);
		check->target = stored_side(graph->catalog, join->target);
		check->measure.upper = 1;
		if (check->source == NULL || check->target == NULL)
			continue;
		check->source = narrow_to_type(graph, join, check->source);
		if (check->source->signature != 0 && check->target->signature != 0)
		{
			Sketch target = sketch_open(check->target->signature);

			check->measure = seeker_measure(
				seeker_create(check->source,
							  sketch_open(check->source->signature)),
				&target);
		}
		if (join->declared != NULL && join->declared->is_enforced)
		{
			bool is_believed = !graph->options.doubts_constraints &&
							   check->measure.upper >= 1;

			check->measure = measure_exact(1, true);
			if (is_believed)
				continue;
		}
		if (graph->options.verify &&
			is_wanted(graph, join->source, join->target) &&
			!check_is_proven(graph->catalog, check, graph->options.by_rows))
			chooser->unread = lappend(chooser->unread, check);
	}
}

static void
give_known(Chooser *chooser)
{
	ListCell *cell;

	foreach(cell, chooser->known)
	{
		const KnownJoin *join = lfirst(cell);
		Edge edge = {
			.check = &chooser->known_checks[foreach_current_index(cell)],
			.status = join->status,
			.declared = join->declared,
			.is_assumed =
				!is_wanted(chooser->graph, join->source, join->target),
			.score = 1,
			.source_node = known_node(chooser->graph, join->source),
			.target_node = known_node(chooser->graph, join->target)};

		if (edge.check->source != NULL && edge.check->target != NULL)
			chooser->handler(chooser->graph, &edge, chooser->state);
	}
}

static void
finish_source(Chooser *chooser)
{
	ListCell *cell;

	if (chooser->graph->options.wants != NULL)
		set_aside_unwanted(chooser);
	check_known(chooser);
	decide_all(chooser);
	drop_covered(chooser);
	give_known(chooser);
	foreach(cell, chooser->contests)
		give_contest(chooser, lfirst(cell));
	chooser->known = chooser->contests = NIL;
}

void
graph_edges(Graph *graph, PairQueue *pairs, EdgeHandler handler, void *state)
{
	Chooser chooser = {.graph = graph, .handler = handler, .state = state};
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "graph source", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	List *rest;
	ListCell *cell;

	for (int32 first = 0, end; first < graph->count; first = end)
	{
		end = graph_source_end(graph, first);
		add_contests(&chooser, pairs, first, end - first);
		finish_source(&chooser);
		MemoryContextReset(scratch);
	}

	/* Sources that have no node. */
	MemoryContextSwitchTo(caller);
	rest = known_take_rest(graph);
	MemoryContextSwitchTo(scratch);
	foreach(cell, rest)
	{
		chooser.known = lfirst(cell);
		finish_source(&chooser);
		MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	queue_end(pairs);
}
