/*
 * settle.c
 *		What a join with one target comes to, by reading it where that is
 *		wanted and possible.
 *
 * The counts are those of the join that the answer's query runs.
 */
#include "postgres.h"

#include "lib/stringinfo.h"

#include "catalog/join/cursor.h"
#include "catalog/search/additions.h"
#include "catalog/search/settle.h"
#include "catalog/source/list.h"

/* Joined rows in which two columns are compared. */
#define ECHO_ROWS "10000"

typedef struct Settling
{
	const SourceKey *key;
	const ColumnChoice *choice;
	const Source *target;
	const Entry *const *columns;
	const TableSearch *search;

	Outcome outcome;
	List *echoes;
} Settling;

static Outcome
count_keys(const Settling *settling, Side *target, KeyForm form)
{
	const SourceKey *key = settling->key;
	int64 target_rows;
	CheckCount matched =
		form == FORM_EXACT
			? keys_count_matched(&key->read, target, settling->columns,
								 &target_rows)
			: key_count_joined(
				  key, key_join(key, settling->target, settling->columns),
				  &target_rows);

	return (Outcome){
		.form = form,
		.containment = (double) matched.values / (double) key->count,
		.kept = (double) matched.rows / (double) key->rows,
		.fan_out = (double) target_rows / (double) Max(matched.values, 1),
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
	Side *source = side_open(key->catalog, key->source->id, SOURCE_ALIAS);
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

		if (shape_find(source->shape, echo->source->column_name,
					   echo->source->column_number) != NULL &&
			shape_find(target->shape, echo->target->column_name,
					   echo->target->column_number) != NULL)
			test = psprintf(
				"%s IS NULL OR (%s) IS TRUE",
				side_values_sql(target, echo->target),
				condition_sql(source, echo->source, target, echo->target));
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

	settling->echoes =
		containment > 0 && containment >= key->threshold
			? added_echoes(
				  key,
				  added_columns(key, settling->choice, settling->target, NULL),
				  containment)
			: NIL;
}

/* Whether the answer is called loose, if the loose tier matches more. */
static bool
depends_on_loose(const Settling *settling)
{
	double exact = settling->outcome.containment;

	return exact == 0 || exact < settling->search->enough;
}

static bool
loose_may_help(const Settling *settling)
{
	return settling->choice->prospects[FORM_LOOSE].most >
		   settling->outcome.containment;
}

static bool
may_have_unit(const ColumnFacts *column)
{
	return column->is_untyped && kind_is_number(column->kind) &&
		   column->role != ROLE_KEY && column->role != ROLE_CODE &&
		   !column_is_dated(column);
}

static bool
units_may_differ(const Settling *settling)
{
	for (int i = 0; i < settling->key->part_count; i++)
		if (may_have_unit(&settling->key->parts[i].entry->facts) &&
			may_have_unit(&settling->columns[i]->facts))
			return true;
	return false;
}

static const Account *
run_join(const Settling *settling, bool lists_unmatched)
{
	JoinPlan *join =
		key_join(settling->key, settling->target, settling->columns);
	const Account *account;

	join->lists_unmatched = lists_unmatched;
	account = join_account(join);
	join_end(join);
	return account;
}

/* The keys were counted as plain numbers, but the join tells $5 from £5. */
static void
deduct_other_units(Settling *settling)
{
	const SourceKey *key = settling->key;
	Outcome *outcome = &settling->outcome;
	const Account *account = run_join(settling, false);
	int64 rows = account->rows[TIER_EXACT] + account->rows[TIER_LOOSE];
	int64 values = key->count;
	ListCell *cell;

	if ((double) rows / (double) key->rows >= outcome->kept)
		return;
	foreach(cell, run_join(settling, true)->inexact)
	{
		const InexactKey *inexact = lfirst(cell);

		values -= inexact->written != NULL && inexact->match.tier > TIER_LOOSE;
	}
	outcome->kept = (double) rows / (double) key->rows;
	outcome->containment =
		(double) Max(values, rows > 0) / (double) key->count;
}

/* The subtransaction takes the setting back. */
static void
read_target(void *state)
{
	Settling *settling = state;
	Side *target =
		side_open(settling->key->catalog, settling->target->id, TARGET_ALIAS);

	/* Without statistics on either side, the planner would sort both. */
	query_set("enable_mergejoin", "off");
	if (settling->choice->prospects[FORM_EXACT].most > 0)
		settling->outcome = count_keys(settling, target, FORM_EXACT);
	if (loose_may_help(settling))
	{
		Outcome loose = count_keys(settling, target, FORM_LOOSE);

		if (!depends_on_loose(settling))
			loose.form = FORM_EXACT;
		if (loose.containment > settling->outcome.containment)
			settling->outcome = loose;
	}
	if (settling->outcome.containment > 0 && units_may_differ(settling))
		deduct_other_units(settling);
	find_echoes(settling);
	if (settling->echoes != NIL)
		compare_echoes(settling, target);
}

static void
estimate_target(Settling *settling)
{
	const Prospect *prospects = settling->choice->prospects;
	Outcome *outcome = &settling->outcome;

	*outcome = (Outcome){.containment = prospects[FORM_EXACT].likely,
						 .fan_out = settling->choice->fan_out};
	if (depends_on_loose(settling) &&
		prospects[FORM_LOOSE].likely > outcome->containment)
		outcome->form = FORM_LOOSE;
	outcome->kept = outcome->containment = prospects[outcome->form].likely;
	find_echoes(settling);
}

Outcome
settle_choice(const SourceKey *key, const ColumnChoice *choice,
			  const Source *target, const Entry *const *columns,
			  const TableSearch *search)
{
	Settling settling = {.key = key,
						 .choice = choice,
						 .target = target,
						 .columns = columns,
						 .search = search};
	const char *obstacle = entry_obstacle(columns[0]);
	bool reads = search->verify && key->read.rows != NULL && obstacle == NULL;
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
