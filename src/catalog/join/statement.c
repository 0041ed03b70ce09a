/*
 * statement.c
 *		The SQL that runs a planned join of one step.
 */
#include "postgres.h"

#include "catalog/pg_collation.h"
#include "utils/builtins.h"
#include "utils/json.h"
#include "utils/lsyscache.h"
#include "utils/ruleutils.h"

#include "catalog/join/plan.h"
#include "catalog/join/statement.h"

static void
append_array(StringInfo json, const List *texts)
{
	const ListCell *cell;

	appendStringInfoChar(json, '[');
	foreach(cell, texts)
	{
		appendStringInfoString(json,
							   foreach_current_index(cell) > 0 ? ", " : "");
		escape_json(json, lfirst(cell));
	}
	appendStringInfoChar(json, ']');
}

static char *
options_json(const JoinStep *step)
{
	static const char *const tiers[] = TIER_NAMES;
	static const char *const aggregations[] = AGGREGATION_NAMES;
	StringInfo json = makeStringInfo();
	List *wanted = NIL;
	ListCell *cell;

	appendStringInfoString(json, "{\"on\": ");
	append_array(json, step_target_names(step));
	foreach(cell, step->wanted)
		wanted = lappend(wanted,
						 pstrdup(step->offered.items[lfirst_int(cell)].name));
	if (wanted != NIL)
	{
		appendStringInfoString(json, ", \"columns\": ");
		append_array(json, wanted);
	}
	foreach(cell, step->filters)
	{
		const RowFilter *filter = lfirst(cell);

		appendStringInfoString(
			json, foreach_current_index(cell) > 0 ? ", " : ", \"where\": {");
		escape_json(json, step->offered.items[filter->place].name);
		appendStringInfoString(json, ": ");
		append_array(json, filter->values);
	}
	if (step->filters != NIL)
		appendStringInfoChar(json, '}');
	if (step->aggregation != AGGREGATE_NONE)
		appendStringInfo(json, ", \"aggregate\": \"%s\"",
						 aggregations[step->aggregation]);
	if (step->last_tier != TIER_LOOSE)
		appendStringInfo(json, ", \"match\": \"%s\"", tiers[step->last_tier]);
	appendStringInfo(json, "%s%s}", step->is_inner ? ", \"inner\": true" : "",
					 step->is_clean ? ", \"clean\": true" : "");
	return json->data;
}

static char *
call_sql(const JoinPlan *join, const char *function)
{
	const JoinStep *step = linitial(join->steps);
	StringInfo names = makeStringInfo();
	ListCell *cell;

	foreach(cell, step_source_names(join, step))
		appendStringInfo(names, "%s%s", names->len > 0 ? ", " : "",
						 quote_literal_cstr(lfirst(cell)));
	return psprintf("%s.%s(%s, ARRAY[%s], %s,\n    %s, %s)",
					join->catalog->extension, function,
					quote_literal_cstr(join->source->name), names->data,
					quote_literal_cstr(step->target->name),
					quote_literal_cstr(options_json(step)),
					quote_literal_cstr(join->catalog->name));
}

char *
join_rows_sql(const JoinPlan *join)
{
	const char **names = join_identifiers(join);
	StringInfo columns = makeStringInfo();

	if (join->columns.count > STATEMENT_MAX_COLUMNS)
		ereport(
			ERROR,
			(errcode(ERRCODE_TOO_MANY_COLUMNS),
			 errmsg("the join has %d columns, and a query can have %d",
					join->columns.count, STATEMENT_MAX_COLUMNS),
			 errhint(
				 "Name fewer with the option \"columns\", or use join_cells or the command.")));
	for (int i = 0; i < join->columns.count; i++)
	{
		CellType cell = join->columns.items[i].cell;

		appendStringInfo(columns, "%s%s %s", i > 0 ? ", " : "",
						 quote_identifier(names[i]),
						 format_type_with_typemod(cell.type, cell.modifier));
		if (OidIsValid(cell.collation) &&
			cell.collation != get_typcollation(cell.type))
			appendStringInfo(columns, " COLLATE %s",
							 generate_collation_name(cell.collation));
	}
	return psprintf("SELECT *\nFROM %s\n  AS joined (%s)",
					call_sql(join, "join_rows"), columns->data);
}

char *
join_unmatched_sql(const JoinPlan *join)
{
	return psprintf("SELECT *\nFROM %s", call_sql(join, "join_unmatched"));
}
