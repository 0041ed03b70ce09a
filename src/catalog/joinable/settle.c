/*
 * settle.c
 *		What a join with one target comes to, by reading it where that is
 *		wanted and possible.
 *
 * The counts come from the very condition that the answer's query has.
 */
#include "postgres.h"

#include "lib/stringinfo.h"

#include "catalog/joinable/gain.h"
#include "catalog/joinable/settle.h"
#include "catalog/search/rows.h"

/* Joined rows in which two columns are compared. */
#define ECHO_ROWS "10000"

typedef struct Settling
{
	const SourceKey *key;
	const Match *match;
	const Source *target;
	const Entry *const *columns;
	const TableSearch *search;

	Outcome outcome;
	List *echoes;
} Settling;

/* The keys that match, their rows in the source, and those in the target. */
static void
take_counts(TupleTableSlot *row, void *state)
{
	for (int i = 0; i < row->tts_nvalid; i++)
		((double *) state)[i] = (double) DatumGetInt64(row->tts_values[i]);
}

static Outcome
count_keys(const Settling *settling, Side *target, KeyForm form)
{
	const SourceKey *key = settling->key;
	const char *condition =
		key_condition_sql(key, NULL, target, settling->columns, form);
	double counts[3] = {0};
	CatalogQuery query = {
		.sql = psprintf(
			"SELECT count(*), coalesce(sum(n), 0)::int8, coalesce(sum(hits), 0)::int8 FROM "
			"(SELECT %1$s.n, count(*) AS hits FROM %2$s AS %1$s JOIN %3$s ON %4$s GROUP BY %1$s.id, %1$s.n) matches",
			SOURCE_ALIAS, key->keys->md.name, side_from_sql(target),
			condition),
		.handler = take_counts,
		.state = counts,
		.rows = key->keys};

	query_run(&query);
	return (Outcome){.form = form,
					 .containment = counts[0] / (double) key->count,
					 .kept = counts[1] / (double) key->rows,
					 .fan_out = counts[2] / Max(counts[0], 1),
					 .is_read = true};
}

static void
take_agreements(TupleTableSlot *row, void *state)
{
	ListCell *cell;

	foreach(cell, (List *) state)
		((Echo *) lfirst(cell))->is_same =
			DatumGetBool(row->tts_values[foreach_current_index(cell)]);
}

/* An echo is the source's column if it never has a value that differs. */
static void
compare_echoes(const Settling *settling, Side *target)
{
	const SourceKey *key = settling->key;
	Side *source = side_open(key->catalog, key->source, SOURCE_ALIAS);
	const char *condition = key_condition_sql(
		key, source, target, settling->columns, settling->outcome.form);
	StringInfo tests = makeStringInfo();
	StringInfo totals = makeStringInfo();
	CatalogQuery query = {.handler = take_agreements,
						  .state = settling->echoes};
	ListCell *cell;

	foreach(cell, settling->echoes)
	{
		const Echo *echo = lfirst(cell);
		int place = foreach_current_index(cell);
		const char *comma = place > 0 ? ", " : "";
		const char *test = "false";

		if (side_number(source, echo->source) != 0 &&
			side_number(target, echo->target) != 0)
		{
			JoinOperand from = side_operand_of(source, echo->source);
			JoinOperand to = side_operand_of(target, echo->target);

			test = psprintf(TARGET_ALIAS ".%s IS NULL OR (%s) IS TRUE",
							to.column.value_sql,
							join_equality_sql(&from, &to, NULL));
		}
		appendStringInfo(tests, "%s%s AS same%d", comma, test, place);
		appendStringInfo(totals, "%sbool_and(same%d) IS TRUE", comma, place);
	}
	query.sql = psprintf(
		"SELECT %s FROM (SELECT %s FROM %s JOIN %s ON %s LIMIT " ECHO_ROWS
		") joined",
		totals->data, tests->data, side_from_sql(source),
		side_from_sql(target), condition);
	query_run(&query);
}

static void
find_echoes(Settling *settling)
{
	const SourceKey *key = settling->key;
	double containment = settling->outcome.containment;

	settling->echoes = containment > 0 && containment >= key->threshold
						   ? gain_echoes(key,
										 gain_columns(key, settling->match,
													  settling->target, NULL),
										 containment)
						   : NIL;
}

static bool
falls_short(const Settling *settling)
{
	double exact = settling->outcome.containment;

	return exact == 0 || exact < settling->search->enough;
}

static bool
wants_folding(const Settling *settling)
{
	return (falls_short(settling) || settling->search->only != NULL) &&
		   settling->match->prospects[FORM_LOOSE].most >
			   settling->outcome.containment;
}

/* The subtransaction takes the setting back. */
static void
read_target(void *state)
{
	Settling *settling = state;
	Side *target =
		side_open(settling->key->catalog, settling->target, TARGET_ALIAS);

	/* Without statistics on either side, the planner would sort both. */
	query_set("enable_mergejoin", "off");
	if (settling->match->prospects[FORM_EXACT].most > 0)
		settling->outcome = count_keys(settling, target, FORM_EXACT);
	if (wants_folding(settling))
	{
		Outcome loose = count_keys(settling, target, FORM_LOOSE);

		if (loose.containment > settling->outcome.containment &&
			(falls_short(settling) ||
			 loose.fan_out <= settling->outcome.fan_out))
			settling->outcome = loose;
	}
	find_echoes(settling);
	if (settling->echoes != NIL)
		compare_echoes(settling, target);
}

static void
estimate_target(Settling *settling)
{
	const Prospect *prospects = settling->match->prospects;
	Outcome *outcome = &settling->outcome;

	*outcome = (Outcome){.containment = prospects[FORM_EXACT].likely,
						 .fan_out = settling->match->fan_out};
	if (wants_folding(settling) &&
		prospects[FORM_LOOSE].likely > outcome->containment)
		outcome->form = FORM_LOOSE;
	outcome->kept = outcome->containment = prospects[outcome->form].likely;
	find_echoes(settling);
}

Outcome
settle_match(const SourceKey *key, const Match *match, const Source *target,
			 const Entry *const *columns, const TableSearch *search)
{
	Settling settling = {.key = key,
						 .match = match,
						 .target = target,
						 .columns = columns,
						 .search = search};
	const char *obstacle = entry_unreadable(columns[0]);
	bool reads = search->verify && key->keys != NULL && obstacle == NULL;
	ErrorData *error =
		reads ? query_attempt(read_target, &settling, ATTEMPT_READ) : NULL;
	ListCell *cell;

	if (!reads || error != NULL)
		estimate_target(&settling);
	settling.outcome.obstacle = error != NULL ? error->message : obstacle;
	foreach(cell, settling.echoes)
	{
		const Echo *echo = lfirst(cell);

		if (echo->is_same)
			settling.outcome.known = bms_add_member(
				settling.outcome.known, echo->target->column_number);
	}
	return settling.outcome;
}
