/*
 * join_call.c
 *		The arguments of the functions that join.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/builtins.h"

#include "catalog/join/options.h"
#include "catalog/join/plan.h"
#include "catalog/search/join_call.h"
#include "catalog/search/joinable_tables.h"
#include "catalog/store/arguments.h"

enum
{
	ARG_SOURCE,
	ARG_SOURCE_COLUMNS,
	ARG_TARGET,
	ARG_OPTIONS,
	ARG_CATALOG
};

typedef struct AskedTarget
{
	SourceName name;
	Jsonb *options; /* or NULL */
} AskedTarget;

static List *
add_target(List *targets, SourceName name, Jsonb *options)
{
	AskedTarget *target = palloc(sizeof(AskedTarget));

	*target = (AskedTarget){name, options};
	return lappend(targets, target);
}

static List *
targets_of_arrays(FunctionCallInfo fcinfo)
{
	List *names = texts_argument(fcinfo, ARG_TARGET);
	List *targets = NIL;
	Datum *options = NULL;
	bool *nulls = NULL;
	int count = 0;

	if (!PG_ARGISNULL(ARG_OPTIONS))
		deconstruct_array(PG_GETARG_ARRAYTYPE_P(ARG_OPTIONS), JSONBOID, -1,
						  false, TYPALIGN_INT, &options, &nulls, &count);
	if (names == NIL || list_member_ptr(names, NULL) ||
		(count > 0 && count != list_length(names)))
		ereport(
			ERROR,
			(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			 errmsg(
				 "a join needs one or more targets, and options for each or for none")));
	for (int i = 0; i < list_length(names); i++)
		targets = add_target(
			targets, source_name(list_nth(names, i)),
			i < count && !nulls[i] ? DatumGetJsonbP(options[i]) : NULL);
	return targets;
}

static void
refuse_target(const JoinPlan *join, const JoinStep *step)
{
	ereport(
		ERROR,
		(errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
		 errmsg("%s holds none of the keys of %s", step->target->name,
				join->source->name),
		 errhint(
			 "Name other columns of the source, or those of the target with the option \"on\".")));
}

JoinPlan *
join_of_call(FunctionCallInfo fcinfo, bool has_arrays, int outputs)
{
	Catalog *catalog = catalog_find(text_argument(fcinfo, ARG_CATALOG));
	SourceName source = source_name_argument(fcinfo, ARG_SOURCE);
	List *names = texts_argument(fcinfo, ARG_SOURCE_COLUMNS);
	List *targets =
		has_arrays ? targets_of_arrays(fcinfo)
				   : add_target(NIL, source_name_argument(fcinfo, ARG_TARGET),
								jsonb_argument(fcinfo, ARG_OPTIONS));
	int pin = query_pin();
	JoinPlan *join;
	ListCell *cell;

	if (names == NIL && !PG_ARGISNULL(ARG_SOURCE_COLUMNS))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("source_columns names no column"),
						errhint("Give NULL for the likely key.")));
	join = join_begin(
		catalog, source_find(catalog, source),
		options_are_clean(((AskedTarget *) linitial(targets))->options));
	join->planned_steps = list_length(targets);
	join->is_run = true;
	join->gives_cells = (outputs & JOIN_CELLS) != 0;
	join->lists_unmatched = (outputs & JOIN_UNMATCHED) != 0;
	foreach(cell, targets)
	{
		const AskedTarget *target = lfirst(cell);
		JoinStep *step = step_create(join, source_find(catalog, target->name),
									 target->options);

		if (names == NIL && step->part_count == 0)
			names = join->steps == NIL
						? likely_key_for(catalog, join->source, step->target)
						: step_source_names(join, linitial(join->steps));
		if (!join_add(join, step, names))
			refuse_target(join, step);
	}
	query_unpin(pin);
	return join;
}
