/*
 * guess.c
 *		A first guess at what each column refers to, from signatures alone.
 *
 * Choosing well takes knowing which keys refer to others, and what the parts
 * of a key refer to.  This pass finds that out, and drops the hopeless pairs.
 */
#include "postgres.h"

#include <float.h>
#include <math.h>

#include "utils/memutils.h"

#include "catalog/graph/guess.h"
#include "rank/model.h"

/* A guess that is less likely than this informs no other. */
#define LEAST_PROBABILITY 0.5

/* Odds this far below the best rival's, or the least wanted, do not count. */
#define NEGLIGIBLE_ODDS 6

#define ODDS_SCALE 100

/* Of two keys that hold the same values, only one refers to the other. */
void
graph_set_reference(Graph *graph, int32 source, int32 target, double odds)
{
	GraphNode *nodes = graph->nodes;
	int32 weakest = source;

	if (nodes[source].flags & NODE_CONFIRMED)
		return;
	nodes[source].refers_to = NO_NODE;
	nodes[source].odds = (int16) (odds * ODDS_SCALE);
	if (target != NO_NODE && graph_leads_to(graph, target, source))
	{
		for (int32 node = target; node != source; node = nodes[node].refers_to)
			if (nodes[node].odds <= nodes[weakest].odds)
				weakest = node;
		if (weakest == source)
			return;
		nodes[weakest].refers_to = NO_NODE;
	}
	nodes[source].refers_to = target;
}

/* Many names share a key and nothing else. */
static bool
names_fit(const Referrer *source, const ColumnFacts *target)
{
	const char *stem = source->name.stem[0] != '\0'
						   ? source->name.stem
						   : source->facts->table_stem;

	return stem_fit(stem, target->table_stem) != FIT_NONE ||
		   stem_fit(stem, target->stem) != FIT_NONE;
}

static Candidate *
weigh_pair(Graph *graph, Column *column, Pair pair, bool labels_apart)
{
	int origins = pair.origins & ~PAIR_OF_PART;
	const Entry *target;

	if (labels_apart ||
		graph->nodes[pair.target].first == graph->nodes[column->node].first)
		origins &= ~PAIR_OF_LABELS;
	if (origins == 0)
		return NULL;
	target = graph_entry(graph, pair.target);
	if (origins == PAIR_BY_NAME &&
		!names_fit(column_referrer(graph, column), &target->facts))
		return NULL;
	return candidate_create(graph, column, pair.target, target);
}

static void
guess(Graph *graph, const Column *column, const List *candidates)
{
	List *rivals = NIL;
	const Candidate *best;
	double probability;
	ListCell *cell;

	foreach(cell, candidates)
	{
		Candidate *candidate = lfirst(cell);

		if (candidate->check.measure.is_known &&
			candidate->check.measure.upper >= graph->options.threshold)
			rivals = lappend(rivals, candidate);
	}
	if (rivals == NIL)
		return;
	best = candidates_choose(graph, rivals, &probability);
	if (probability >= LEAST_PROBABILITY)
		graph_set_reference(graph, column->node, best->target_node,
							best->odds);
}

static void
guess_for_column(Graph *graph, Column *column, const Pair *pairs, int count,
				 bool labels_apart, PairQueue *kept)
{
	double wanted = Min(graph->options.min_score, LEAST_PROBABILITY);
	double least = log(Max(wanted, DBL_MIN));
	List *candidates = NIL;
	ListCell *cell;

	for (int i = 0; i < count; i++)
	{
		Candidate *candidate =
			weigh_pair(graph, column, pairs[i], labels_apart);

		if (pairs[i].origins & PAIR_OF_PART)
			queue_put(kept, column->node, pairs[i].target, PAIR_OF_PART);
		if (candidate == NULL)
			continue;
		candidates = lappend(candidates, candidate);
		if (candidate->check.measure.lower >= graph->options.threshold)
			least = Max(least, Min(candidate->odds, 0));
	}
	guess(graph, column, candidates);

	foreach(cell, candidates)
	{
		const Candidate *candidate = lfirst(cell);

		if (graph->options.trace || candidate->odds >= least - NEGLIGIBLE_ODDS)
			queue_put(kept, column->node, candidate->target_node,
					  PAIR_BY_VALUE);
	}
}

PairQueue *
graph_guess(Graph *graph, LabelHandler handler, void *state)
{
	PairQueue *proposed = pairs_propose(graph);
	PairQueue *kept = queue_begin(graph);
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "graph column", ALLOCSET_DEFAULT_SIZES);

	for (int32 node = 0; node < graph->count; node++)
	{
		int count;
		const Pair *pairs = queue_take(proposed, node, &count);
		MemoryContext caller;
		Column column = {.node = node};

		if (count == 0)
			continue;
		caller = MemoryContextSwitchTo(scratch);
		column.entry = graph_entry(graph, node);
		if (handler != NULL && graph->nodes[node].flags & NODE_LABEL)
			handler(graph, &column, pairs, count, state);
		guess_for_column(graph, &column, pairs, count, handler != NULL, kept);
		MemoryContextSwitchTo(caller);
		MemoryContextReset(scratch);
	}
	MemoryContextDelete(scratch);
	queue_end(proposed);
	return kept;
}
