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

/* With fewer votes than this from others of its name, a column is alone. */
#define LEAST_NAMESAKES 0.5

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
is_out_of_reach(const Entry *entry, const ColumnFacts *target,
				double admission)
{
	const ColumnFacts *source = &entry->facts;

	return target->distinct == 0 ||
		   (1 - COUNT_ERROR) * admission * (source->distinct - PLACEHOLDERS) >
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

/* With no values to go by, a number refers only to a number. */
static bool
kinds_agree(const Entry *source, const Entry *target)
{
	ValueKind from = source->facts.kind;
	ValueKind to = target->facts.kind;

	return from == to || (kind_is_number(from) && kind_is_number(to)) ||
		   (source->type_name == NULL && source->signature == 0) ||
		   (target->type_name == NULL && target->signature == 0);
}

static bool
compare_values(Graph *graph, Column *source, int32 node, const Entry *target,
			   double admission, Sketch *sketch, Measure *measure)
{
	if (source->entry->signature == 0)
	{
		*measure = (Measure){.upper = 1};
		return kinds_agree(source->entry, target);
	}
	if (is_out_of_reach(source->entry, &target->facts, admission))
		return false;
	if (source->entry->has_declared_type && target->has_declared_type &&
		lies_in_range(&source->entry->facts, &target->facts))
		*measure = measure_exact(1, false);
	else
	{
		entries_trim(graph->entries);
		source->seeker->sketch =
			entries_sketch(graph->entries, source->node, source->entry);
		*sketch = entries_sketch(graph->entries, node, target);
		*measure = seeker_measure(source->seeker, sketch);
	}
	return measure->upper >= admission;
}

static bool
compare(Graph *graph, Column *source, int32 node, const Entry *target,
		double admission, Pairing *pairing, Measure *measure)
{
	const Referrer *referrer = column_referrer(graph, source);
	Sketch sketch = {0};

	if (!compare_values(graph, source, node, target, admission, &sketch,
						measure))
		return false;
	*pairing = seeker_pairing(source->seeker, target, &sketch);
	pairing->containment = measure->is_known ? measure->containment : 1;
	pairing->source_traits = graph->nodes[source->node].traits;
	pairing->target_traits = graph->nodes[node].traits;
	pairing->table_prefix =
		graph_table_prefix(graph, target->facts.table_stem);
	pairing->source_width =
		graph->nodes[graph->nodes[source->node].first].width;
	pairing->target_width = graph->nodes[graph->nodes[node].first].width;
	pairing->prefix_share =
		graph_prefix_share(graph, target->facts.table_stem);
	pairing->key_namesakes = graph_keys_named(graph, target->facts.stem);
	pairing->key_is_usual = pairing->key_namesakes >
							Max(Min(graph->table_count, PG_UINT8_MAX) / 2, 2);
	pairing->names_a_table = graph_names_table(graph, referrer->name.stem);
	pairing->target_has_parent =
		graph_has_parent(graph, target->facts.table_stem);
	pairing->target_has_children =
		graph_children(graph, target->facts.table_stem) > 0;
	pairing->target_refers = !target->facts.is_untyped &&
							 graph->nodes[node].refers_to != NO_NODE &&
							 !graph_leads_to(graph, node, source->node);
	return true;
}

bool
column_compare(Graph *graph, Column *source, int32 node, const Entry *target,
			   Pairing *pairing, Measure *measure)
{
	return compare(graph, source, node, target, graph_admission(graph),
				   pairing, measure);
}

/* Of two tables' own keys, with no name to go by, the surer is referred to. */
static bool
looks_backwards(const Candidate *candidate)
{
	const ColumnFacts *source = &candidate->check.source->facts;
	const ColumnFacts *target = &candidate->check.target->facts;

	return candidate->features.of[F_NO_HINT] > 0 &&
		   column_is_own_key(source) && !column_is_declared_key(target) &&
		   (source->key == KEY_PRIMARY ||
			source->named_as_key > target->named_as_key);
}

/* A status of 1, 2 or 3 lies in the statuses of any other table too. */
static bool
is_programs_code(const Candidate *candidate)
{
	const float *of = candidate->features.of;

	return of[F_OTHERS_CODES] > 0 && of[F_NAME_KNOWN] == 0 &&
		   !candidate->is_by_name && candidate->pairing.source->is_numbered &&
		   candidate->features.bits == 0;
}

Candidate *
candidate_create(Graph *graph, Column *source, int32 node, const Entry *target)
{
	Candidate *candidate;
	Pairing pairing;
	Measure measure;

	if (decision_on(graph->catalog, source->entry, target) == JOIN_REJECTED ||
		join_is_taken(graph, target, source->entry) ||
		!compare(graph, source, node, target, graph_dirty_admission(graph),
				 &pairing, &measure))
		return NULL;
	candidate = palloc0(sizeof(Candidate));
	candidate->check =
		(Check){.source = source->entry, .target = target, .measure = measure};
	candidate->is_settled = !graph->options.verify;
	candidate->source_nodes[0] = source->node;
	candidate->target_node = node;
	candidate->is_by_name = source->entry->signature == 0;
	candidate->pairing = pairing;
	if (source->likes != NULL)
		conventions_tell(graph, source->likes, node, &candidate->pairing);
	if (source->entry->type_column != NULL)
		candidate->pairing.source_traits = 0;
	candidate_weigh(graph, candidate);
	if (!is_programs_code(candidate) &&
		(candidate->features.is_named ||
		 (measure.upper >= graph_admission(graph) &&
		  !looks_backwards(candidate))))
		return candidate;
	pfree(candidate);
	return NULL;
}

/* It is judged as a column would be that had its type for a name. */
Candidate *
candidate_of_type(Graph *graph, const Column *source, const TypedTarget *typed)
{
	const Entry *target = graph_entry(graph, typed->node);
	Column column = {.node = source->node, .entry = typed->source};

	column.seeker = seeker_create(typed->source, (Sketch){0});

	referrer_init(&column.seeker->referrer, &typed->source->facts,
				  psprintf("%s id", target->facts.table_stem), false);
	return candidate_create(graph, &column, typed->node, target);
}

static double
containment_of(const Graph *graph, const Candidate *candidate)
{
	const Check *check = &candidate->check;
	double containment = check->measure.containment;

	if (!check->measure.is_known)
		return !candidate->is_settled || candidate->is_by_name;
	if (!candidate->is_settled)
		return graph->options.by_rows ||
					   check->measure.upper >= graph->options.threshold
				   ? Max(containment, graph->options.threshold)
				   : check->measure.upper;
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
		if (candidate->check.is_read && !candidate->is_by_name)
			candidate->list.source_distinct =
				(double) candidate->check.all.values;
		features_of_list(&candidate->list, &candidate->features);
	}
	candidate->odds = model_odds(graph->options.weights, &candidate->features);
}

bool
candidate_is_dirty(const Graph *graph, const Candidate *candidate)
{
	double containment = containment_of(graph, candidate);

	return candidate->key == NULL && candidate->features.is_named &&
		   containment < graph->options.threshold &&
		   containment >= graph_dirty_admission(graph);
}

bool
candidate_may_pass(const Graph *graph, const Candidate *candidate)
{
	return (!candidate->is_settled || candidate->check.measure.is_known ||
			candidate->is_by_name) &&
		   (containment_of(graph, candidate) >= graph->options.threshold ||
			candidate_is_dirty(graph, candidate));
}

/* A chain of keys of one name is no convention. */
static double
namesakes_at(const Graph *graph, const Candidate *candidate)
{
	const GraphNode *source = &graph->nodes[candidate->source_nodes[0]];
	const Custom *customs = candidate->pairing.customs;

	if (customs == NULL ||
		column_is_own_key(&candidate->check.source->facts) ||
		customs[TOPIC_NAME].referring < LEAST_NAMESAKES)
		return 0;
	return customs[TOPIC_NAME].agreeing +
		   (source->guess == candidate->target_node ? source->chance : 0);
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

		*rival = (Rival){
			.odds = candidate->odds,
			.table_stem = target->table_stem,
			.distinct = target->distinct,
			.coverage = candidate->features.coverage,
			.is_telling = candidate->features.bits >= TELLING_BITS &&
						  candidate->check.measure.is_known,
			.is_named = candidate->features.table_fit >= FIT_TAIL ||
						candidate->features.of[F_KEY_NAME_RARE] > 0,
			.namesakes = namesakes_at(graph, candidate),
			.layout = graph->nodes[graph->nodes[candidate->target_node].first]
						  .layout,
			.is_primary = target->key == KEY_PRIMARY,
			.is_untyped = target->is_untyped,
			.is_afar = candidate->features.of[F_OTHER_SCHEMA] > 0,
			.root = graph->nodes[candidate->target_node].first};
		if (candidate->key == NULL)
			rival->root =
				graph_root(graph, candidate->target_node, &rival->depth);
	}
	return list_nth(rivals,
					model_choose(facts, list_length(rivals), probability));
}
