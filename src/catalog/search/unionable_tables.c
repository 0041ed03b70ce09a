/*
 * unionable_tables.c
 *		unionable_tables: the tables and files of a source's kind, best first.
 *
 * The score is the mean of two views: the share of both tables' columns that
 * have their like in the other, and the words that their headings share.
 */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_type.h"
#include "utils/memutils.h"

#include "catalog/search/lookalikes.h"
#include "catalog/search/stack.h"
#include "catalog/store/arguments.h"
#include "catalog/store/sorter.h"
#include "compat.h"
#include "rank/sameness.h"

PG_FUNCTION_INFO_V1(unionable_tables);

/* Any two tables have columns that look a little alike. */
#define LEAST_SCORE 0.1

enum
{
	ARG_SOURCE,
	ARG_CATALOG,
	ARG_MAX_RESULTS
};

enum
{
	OUT_SCHEMA_NAME,
	OUT_TABLE_NAME,
	OUT_SCORE,
	OUT_SOURCE_COLUMNS,
	OUT_COLUMNS,
	OUT_ROW_COUNT,
	OUT_QUERY,

	OWN_RELATION,
	ALL_COLUMNS
};

typedef struct UnionSearch
{
	Catalog *catalog;
	const Source *source;
	List *columns; /* its UnionColumns */
	Lookalikes *lookalikes;
	Sorter *answers;

	/* Of the answer that is being returned. */
	SourceId target;
	char *query;
} UnionSearch;

/* Neither an empty column nor one that numbers the rows tells of a kind. */
static bool
is_telling(const UnionColumn *column)
{
	return column->entry != NULL &&
		   (column->loose_name != NULL ||
			!column_numbers_rows(&column->entry->facts));
}

/* From 0 to 1.  Of the source's columns, those with rare names weigh most. */
static double
share_aligned(const UnionSearch *search, const List *others,
			  const Partner *partners)
{
	double own_weight = 0;
	double own_alike = 0;
	double other_count = 0;
	double other_alike = 0;
	const ListCell *cell;

	foreach(cell, others)
		other_count += is_telling(lfirst(cell));
	foreach(cell, search->columns)
	{
		const Partner *partner = &partners[foreach_current_index(cell)];
		double weight = lookalikes_weight(search->lookalikes, lfirst(cell));

		if (!is_telling(lfirst(cell)) && partner->grounds != BY_NAME)
			continue;
		own_weight += weight;
		own_alike += weight * partner->sameness;
		other_alike += partner->sameness;
		other_count += partner->place >= 0 &&
					   !is_telling(list_nth(others, partner->place));
	}
	return other_alike > 0
			   ? sqrt(own_alike / own_weight * other_alike / other_count)
			   : 0;
}

/*
 * Headings may be missing or in another language, so columns that nearly all
 * align stand in for them.
 */
static double
score_of(double aligned, double headings)
{
	return (aligned + Max(headings, aligned * aligned)) / 2;
}

static void
judge_target(UnionSearch *search, const Source *target)
{
	List *others = union_columns(target);
	const Partner *partners =
		align_columns(search->columns, list_length(search->columns), others);
	double headings = lookalikes_headings(search->lookalikes, others);
	double score = score_of(share_aligned(search, others, partners), headings);
	List *own_names = NIL;
	List *names = NIL;
	const Entry *first;
	TupleTableSlot *row;

	for (int i = 0; i < list_length(search->columns); i++)
		if (partners[i].grounds != BY_NOTHING)
		{
			const UnionColumn *own = list_nth(search->columns, i);
			const UnionColumn *other = list_nth(others, partners[i].place);

			own_names = lappend(own_names, unconstify(char *, own->name));
			names = lappend(names, unconstify(char *, other->name));
		}
	if (score < LEAST_SCORE || (names == NIL && headings == 0))
		return;
	first = ((const SketchedColumn *) linitial(target->columns))->entry;
	row = sorter_row(search->answers);
	row_set_text(row, OUT_SCHEMA_NAME, first->schema_name);
	row_set_text(row, OUT_TABLE_NAME, first->table_name);
	row_set(row, OUT_SCORE, Float8GetDatum(score));
	row_set_texts(row, OUT_SOURCE_COLUMNS, own_names);
	row_set_texts(row, OUT_COLUMNS, names);
	if (!first->facts.is_sample)
		row_set(row, OUT_ROW_COUNT, Int64GetDatum((int64) first->facts.rows));
	row_set(row, OWN_RELATION, ObjectIdGetDatum(target->id.relation));
	sorter_put(search->answers);
}

static void
write_query(void *state)
{
	UnionSearch *search = state;
	Source *target = source_load(search->catalog, search->target);

	if (target != NULL)
		search->query = stack_sql(
			search->catalog,
			stack_plan(
				search->catalog,
				list_make2(unconstify(Source *, search->source), target)));
}

static void
add_query(UnionSearch *search, TupleTableSlot *row)
{
	search->target = source_id(DatumGetObjectId(row->tts_values[OWN_RELATION]),
							   row_text(row, OUT_TABLE_NAME));
	search->query = NULL;
	query_attempt(write_query, search, ATTEMPT_READ);
	row_set_text(row, OUT_QUERY, search->query);
}

static void
return_unions(FunctionCallInfo fcinfo, UnionSearch *search, int32 limit)
{
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "unionable table", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	TupleTableSlot *row;
	SourceId id;

	while (lookalikes_next(search->lookalikes, &id))
	{
		const Source *target = source_load(search->catalog, id);

		if (target != NULL)
			judge_target(search, target);
		MemoryContextReset(scratch);
	}
	for (int64 count = 0;
		 count != limit && (row = sorter_next(search->answers)) != NULL;
		 count++)
	{
		add_query(search, row);
		row_return(fcinfo, row);
		MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

Datum
unionable_tables(PG_FUNCTION_ARGS)
{
	static const Oid types[ALL_COLUMNS] = {
		TEXTOID,	  TEXTOID, FLOAT8OID, TEXTARRAYOID,
		TEXTARRAYOID, INT8OID, TEXTOID,	  OIDOID};
	static const int keys[] = {OUT_SCORE | SORT_DESCENDING, OUT_SCHEMA_NAME,
							   OUT_TABLE_NAME};
	UnionSearch search = {
		.catalog = catalog_find(text_argument(fcinfo, ARG_CATALOG))};
	SourceName name = source_name_argument(fcinfo, ARG_SOURCE);
	int32 limit = limit_argument(fcinfo, ARG_MAX_RESULTS, "max_results");
	int pin = query_pin();

	InitMaterializedSRF(fcinfo, 0);
	search.source = source_find(search.catalog, name);
	source_require_columns(search.source);
	search.columns = union_columns(search.source);
	search.lookalikes =
		lookalikes_find(search.catalog, search.source, search.columns, limit);
	search.answers = sorter_begin(
		&(SorterSpec){types, ALL_COLUMNS, keys, lengthof(keys), work_mem});
	return_unions(fcinfo, &search, limit);
	sorter_end(search.answers);
	query_unpin(pin);
	return (Datum) 0;
}
