/*
 * guess.c
 *		A first guess at what each column refers to, from signatures alone.
 *
 * Choosing well takes knowing which keys refer to others, what the parts
 * of a key refer to, and the database's conventions.  This pass finds that
 * out, and drops the hopeless pairs.
 */
#include "postgres.h"

#include <float.h>
#include <math.h>

#include "utils/memutils.h"

#include "catalog/graph/guess.h"
#include "catalog/graph/known.h"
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

	if (nodes[source].flags & NODE_KNOWN)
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

static Candidate *
weigh_pair(Graph *graph, Column *column, const Likes *likes, Pair pair,
		   bool labels_apart)
{
	int origins = pair.origins & ~PAIR_OF_PART;
	const Entry *target;
	Candidate *candidate;

	if (labels_apart ||
		graph->nodes[pair.target].first == graph->nodes[column->node].first)
		origins &= ~PAIR_OF_LABELS;
	if (origins == 0)
		return NULL;
	target = graph_entry(graph, pair.target);
	candidate = candidate_create(graph, column, pair.target, target);
	if (candidate == NULL && origins & PAIR_BY_NAME &&
		column->entry->signature != 0 &&
		stem_fit(column->entry->facts.stem, target->facts.table_stem) >=
			FIT_HEAD)
		conventions_refute(graph, likes, pair.target);

	/* Many names share a key and nothing else. */
	return candidate != NULL &&
				   (origins != PAIR_BY_NAME || candidate->features.is_hinted)
			   ? candidate
			   : NULL;
}

static void
guess(Graph *graph, const Column *column, const List *candidates)
{
	GraphNode *node = &graph->nodes[column->node];
	List *rivals = NIL;
	const Candidate *best;
	double probability;
	ListCell *cell;

	foreach(cell, candidates)
	{
		Candidate *candidate = lfirst(cell);
		const Measure *measure = &candidate->check.measure;

		if (!candidate->is_by_name &&
			(!measure->is_known ||
			 (measure->upper < graph->options.threshold &&
			  !candidate->features.is_named)))
			continue;
		rivals = lappend(rivals, candidate);
		if (graph->options.trace != NULL)
			graph->options.trace(candidate, graph->options.trace_state);
	}
	if (rivals == NIL)
		return;
	best = candidates_choose(graph, rivals, &probability);
	node->guess = best->target_node;
	node->chance = (float) probability;
	if (probability >= LEAST_PROBABILITY && !(node->flags & NODE_ARRAY))
		graph_set_reference(graph, column->node, best->target_node,
							best->odds);
}

static void
guess_for_column(Graph *graph, Column *column, const Likes *likes,
				 const Pair *pairs, int count, bool labels_apart,
				 PairQueue *kept)
{
	double wanted = Min(graph->options.min_score, LEAST_PROBABILITY);
	double least = log(Max(wanted, DBL_MIN));
	bool is_open = !(graph->nodes[column->node].flags & NODE_KNOWN) &&
				   typed_targets(graph, column->node, column->entry) == NIL;
	List *candidates = NIL;
	ListCell *cell;

	for (int i = 0; i < count; i++)
	{
		Candidate *candidate =
			is_open ? weigh_pair(graph, column, likes, pairs[i], labels_apart)
					: NULL;

		if (pairs[i].origins & PAIR_OF_PART)
			queue_put(kept, column->node, pairs[i].target, PAIR_OF_PART);
		if (candidate == NULL)
			continue;
		candidates = lappend(candidates, candidate);
		if (candidate->is_by_name ||
			candidate->check.measure.lower >= graph->options.threshold)
			least = Max(least, Min(candidate->odds, 0));
	}
	guess(graph, column, candidates);

	foreach(cell, candidates)
	{
		const Candidate *candidate = lfirst(cell);

		if (candidate->odds >= least - NEGLIGIBLE_ODDS)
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
		Likes likes;

		if (count == 0 &&
			!(graph->nodes[node].flags & (NODE_REFERRER | NODE_KNOWN)))
			continue;
		for (int i = 0; i < count; i++)
		{
			__builtin_prefetch(&graph->nodes[pairs[i].target]);
			entries_prefetch(graph->entries, pairs[i].target);
		}
		caller = MemoryContextSwitchTo(scratch);
		column.entry = graph_entry(graph, node);
		if (handler != NULL && graph->nodes[node].flags & NODE_LABEL)
			handler(graph, &column, pairs, count, state);
		likes = likes_of(graph, node, column.entry);
		guess_for_column(graph, &column, &likes, pairs, count, handler != NULL,
						 kept);
		conventions_count(graph, &likes);
		MemoryContextSwitchTo(caller);
		MemoryContextReset(scratch);
	}
	MemoryContextDelete(scratch);
	known_count_rejections(graph);
	queue_end(proposed);
	return kept;
}
