/*
 * candidate.c
 *		A source, a target, and all that is known of the pair.
 */
#include "postgres.h"

#include "catalog/graph/candidate.h"
#include "catalog/graph/known.h"
#include "rank/model.h"

/* With this share of its rows matched, a source's other values are orphans. */
#define ROW_THRESHOLD 0.99

/* The counts of distinct values are estimates. */
#define COUNT_ERROR 0.2

const Referrer *
column_referrer(Graph *graph, Column *column)
{
	if (column->seeker == NULL)
	{
		entries_trim(graph->entries);
		column->seeker = seeker_create(
			column->entry,
			entries_sketch(graph->entries, column->node, column->entry));
	}
	return &column->seeker->referrer;
}

static bool
is_out_of_reach(const Graph *graph, const Entry *entry,
				const ColumnFacts *target)
{
	const ColumnFacts *source = &entry->facts;
	double admission = graph_admission(graph);

	return (1 - COUNT_ERROR) * admission * (source->distinct - PLACEHOLDERS) >
			   target->distinct ||
		   (admission > 0 && entry->has_declared_type &&
			columns_lie_apart(source, target));
}

/* This spares fetching the signatures of most serial keys. */
static bool
lies_in_range(const ColumnFacts *source, const ColumnFacts *target)
{
	return source->kind == KIND_INTEGER && target->kind == KIND_INTEGER &&
		   source->has_range && target->has_range &&
		   target->distinct == column_width(target) &&
		   source->least >= target->least &&
		   source->greatest <= target->greatest;
}

bool
column_compare(Graph *graph, Column *source, int32 node, const Entry *target,
			   Pairing *pairing, Measure *measure)
{
	const ColumnFacts *facts = &source->entry->facts;
	const Referrer *referrer = column_referrer(graph, source);
	Sketch sketch = {0};

	if (is_out_of_reach(graph, source->entry, &target->facts))
		return false;
	if (source->entry->has_declared_type && target->has_declared_type &&
		lies_in_range(facts, &target->facts))
		*measure = measure_exact(1, false);
	else
	{
		entries_trim(graph->entries);
		source->seeker->sketch =
			entries_sketch(graph->entries, source->node, source->entry);
		sketch = entries_sketch(graph->entries, node, target);
		*measure = seeker_measure(source->seeker, &sketch);
	}
	if (measure->upper < graph_admission(graph))
		return false;

	*pairing = seeker_pairing(source->seeker, target, &sketch);
	pairing->containment = measure->is_known ? measure->containment : 1;
	pairing->table_prefix =
		graph_table_prefix(graph, target->facts.table_stem);
	pairing->names_a_table = graph_names_table(graph, referrer->name.stem);
	pairing->target_refers = !target->facts.is_untyped &&
							 graph->nodes[node].refers_to != NO_NODE &&
							 !graph_leads_to(graph, node, source->node);
	pairing->target_is_part = graph->nodes[node].flags & NODE_DECLARED_PART;
	return true;
}

Candidate *
candidate_create(Graph *graph, Column *source, int32 node, const Entry *target)
{
	Candidate *candidate;
	Pairing pairing;
	Measure measure;

	if (decision_on(graph->catalog, source->entry, target) == JOIN_REJECTED ||
		join_is_taken(graph, target, source->entry) ||
		!column_compare(graph, source, node, target, &pairing, &measure))
		return NULL;
	candidate = palloc0(sizeof(Candidate));
	candidate->check =
		(Check){.source = source->entry, .target = target, .measure = measure};
	candidate->is_settled = !graph->options.verify;
	candidate->source_nodes[0] = source->node;
	candidate->target_node = node;
	candidate->pairing = pairing;
	candidate_weigh(graph, candidate);
	return candidate;
}

static double
containment_of(const Graph *graph, const Candidate *candidate)
{
	const Check *check = &candidate->check;
	double containment = check->measure.containment;

	if (!candidate->is_settled)
		return check->measure.is_known
				   ? Max(containment, graph->options.threshold)
				   : 1;
	if (graph->options.by_rows && check->is_read &&
		containment < graph->options.threshold &&
		containment >= graph_admission(graph) &&
		check_row_containment(check) >= ROW_THRESHOLD)
		return check_row_containment(check);
	return containment;
}

void
candidate_weigh(const Graph *graph, Candidate *candidate)
{
	if (candidate->key == NULL)
	{
		candidate->pairing.containment = containment_of(graph, candidate);
		features_of_pair(&candidate->pairing, &candidate->features);
	}
	else
	{
		candidate->list.containment = containment_of(graph, candidate);
		if (candidate->check.is_read)
			candidate->list.source_distinct =
				(double) candidate->check.all.values;
		features_of_list(&candidate->list, &candidate->features);
	}
	candidate->odds = model_odds(graph->options.weights, &candidate->features);
}

bool
candidate_may_pass(const Graph *graph, const Candidate *candidate)
{
	return (!candidate->is_settled || candidate->check.measure.is_known) &&
		   containment_of(graph, candidate) >= graph->options.threshold;
}

Candidate *
candidates_choose(const Graph *graph, const List *rivals, double *probability)
{
	Rival *facts = palloc(list_length(rivals) * sizeof(Rival));
	ListCell *cell;

	foreach(cell, rivals)
	{
		const Candidate *candidate = lfirst(cell);
		const ColumnFacts *target = &candidate->check.target->facts;
		Rival *rival = &facts[foreach_current_index(cell)];

		*rival =
			(Rival){.odds = candidate->odds,
					.table_stem = target->table_stem,
					.distinct = target->distinct,
					.coverage = candidate->features.coverage,
					.is_telling = candidate->features.bits >= TELLING_BITS &&
								  candidate->check.measure.is_known,
					.is_named = candidate->features.table_fit >= FIT_TAIL,
					.is_primary = target->key == KEY_PRIMARY,
					.is_untyped = target->is_untyped,
					.root = graph->nodes[candidate->target_node].first};
		if (candidate->key == NULL)
			rival->root =
				graph_root(graph, candidate->target_node, &rival->depth);
	}
	return list_nth(rivals,
					model_choose(facts, list_length(rivals), probability));
}
