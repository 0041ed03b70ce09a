/*
 * totals.c
 *		One row for all of a key's rows: sum, mean, min, max or count.
 *
 * Cells count by their values, so "1,200.50" is a number and "NA" is none.
 * The least or the greatest is then given as it is written.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"
#include "utils/numeric.h"
#include "utils/typcache.h"

#include "catalog/join/totals.h"
#include "file/convert.h"
#include "profile/cell.h"

/* How one column is totalled. */
typedef struct TotalColumn
{
	int place;
	bool has_keys;
	bool has_strays; /* most cells are numbers or dates, but not all */
	bool by_number;
	TypeCacheEntry *value_type; /* numeric, for a sum */
	Oid collation;
	TypeCacheEntry *cell_type;
} TotalColumn;

struct Totalling
{
	MemoryContext context;
	const JoinStep *step;
	TotalColumn columns[FLEXIBLE_ARRAY_MEMBER];
};

/* There is one for each column.  The rest is set once the count is above 0. */
struct Totals
{
	int64 count;
	Datum value;
	Datum cell;
	char *key;
	NumberUnit unit; /* the first that any of its cells has */
};

static bool
adds_up(Aggregation aggregation)
{
	return aggregation == AGGREGATE_SUM || aggregation == AGGREGATE_MEAN;
}

static bool
holds_numbers(const JoinColumn *column)
{
	return kind_is_number(shape_column_of(column)->kind) ||
		   kind_is_number(usual_kind_of(column));
}

/* A column without values has no entry, so each cell is checked. */
static bool
may_be_empty(const JoinColumn *column)
{
	return column->entry == NULL && shape_column_of(column)->kind == KIND_TEXT;
}

static TypeCacheEntry *
ordered_type(Oid type)
{
	return lookup_type_cache(getBaseType(type), TYPECACHE_CMP_PROC_FINFO);
}

CellType
total_type(const JoinStep *step, const JoinColumn *column)
{
	static const char *const names[] = AGGREGATION_NAMES;
	bool is_sum = adds_up(step->aggregation);
	Oid type;

	if (step->aggregation == AGGREGATE_COUNT)
		return (CellType){INT8OID, -1, InvalidOid};
	type = shape_cell_type(column->shape, column->place, true).type;
	if (is_sum ? !holds_numbers(column) && !may_be_empty(column)
			   : !OidIsValid(ordered_type(type)->cmp_proc))
		ereport(
			ERROR,
			(errcode(ERRCODE_DATATYPE_MISMATCH),
			 errmsg(
				 "cannot take the %s of column \"%s\" of %s, which holds %s",
				 names[step->aggregation], column->name, step->target->name,
				 format_type_be(type)),
			 errhint(
				 "Name the columns that you want, with the option \"columns\".")));
	return is_sum ? (CellType){NUMERICOID, -1, InvalidOid} : column->cell;
}

Totalling *
totalling_begin(const JoinPlan *join, const JoinStep *step)
{
	Totalling *totalling = palloc0(offsetof(Totalling, columns) +
								   step->column_count * sizeof(TotalColumn));

	totalling->context = CurrentMemoryContext;
	totalling->step = step;
	for (int i = 0; i < step->column_count; i++)
	{
		const JoinColumn *column =
			&join->columns.items[step->first_column + i];
		TotalColumn *total = &totalling->columns[i];
		CellType value;

		if ((total->place = column->place) < 0)
			continue;
		value = shape_cell_type(column->shape, column->place, true);
		total->has_keys = shape_column_of(column)->kind != KIND_NONE;
		total->by_number = adds_up(step->aggregation) || holds_numbers(column);
		total->has_strays =
			shape_column_of(column)->kind == KIND_TEXT &&
			(total->by_number || usual_kind_of(column) == KIND_DATETIME);
		total->value_type =
			ordered_type(total->by_number ? NUMERICOID : value.type);
		total->collation = value.collation;
		total->cell_type = ordered_type(column->cell.type);
	}
	return totalling;
}

static void
replace(const Totalling *totalling, const TypeCacheEntry *type, Datum *kept,
		Datum value)
{
	MemoryContext caller = MemoryContextSwitchTo(totalling->context);

	if (!type->typbyval && *kept != 0)
		pfree(DatumGetPointer(*kept));
	*kept = datumCopy(value, type->typbyval, type->typlen);
	MemoryContextSwitchTo(caller);
}

/* Such as "<5" among counts, which can neither be added nor be left out. */
static void
refuse_stray(const JoinStep *step, const TotalColumn *column, KeyText key)
{
	static const char *const names[] = AGGREGATION_NAMES;
	const char *signs = column->by_number ? "0123456789-." : "0123456789-.: ";
	char *end = NULL;

	if (column->by_number)
		(void) strtod(key.text, &end);
	if (key.text[strspn(key.text, signs)] == '\0' &&
		(end == NULL || *end == '\0'))
		return;
	ereport(
		ERROR,
		(errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
		 errmsg("cannot take the %s of column \"%s\" of %s: \"%s\" is no %s",
				names[step->aggregation],
				step->offered.items[column->place].name, step->target->name,
				file_to_server(cell_excerpt(
					cell_of(unconstify(char *, key.text), key.length))),
				column->by_number ? "number" : "date"),
		 errhint(
			 "If it stands for no value, add it to the file's option null_values.")));
}

static void
note_unit(const JoinStep *step, const TotalColumn *column, Totals *total,
		  KeyText key)
{
	static const char *const names[] = AGGREGATION_NAMES;

	if (!number_units_agree(total->unit, key.unit))
		ereport(
			ERROR,
			(errcode(ERRCODE_DATA_EXCEPTION),
			 errmsg(
				 "cannot take the %s of column \"%s\" of %s: one key has amounts in different units",
				 names[step->aggregation],
				 step->offered.items[column->place].name, step->target->name),
			 errhint(
				 "Keep the rows of one unit, with the option \"where\".")));
	if (total->unit == 0)
		total->unit = key.unit;
}

static Datum
number_of(KeyText key)
{
	return DirectFunctionCall3(numeric_in, CStringGetDatum(key.text),
							   ObjectIdGetDatum(InvalidOid),
							   Int32GetDatum(-1));
}

static void
add_number(const Totalling *totalling, const TotalColumn *column,
		   Totals *total, KeyText key)
{
	Datum sum = number_of(key);

	if (total->count > 0)
		sum = DirectFunctionCall2(numeric_add, total->value, sum);
	replace(totalling, column->value_type, &total->value, sum);
}

/* Of equals, the first stays. */
static void
keep_extreme(const Totalling *totalling, const TotalColumn *column,
			 Totals *total, RowScan *scan, KeyText key)
{
	const JoinStep *step = totalling->step;
	Datum value = column->by_number
					  ? number_of(key)
					  : scan->cell(scan, column->place, true).value;

	if (total->count > 0)
	{
		int32 order = DatumGetInt32(
			FunctionCall2Coll(&column->value_type->cmp_proc_finfo,
							  column->collation, value, total->value));

		if (step->aggregation == AGGREGATE_MIN ? order >= 0 : order <= 0)
			return;
	}
	replace(totalling, column->value_type, &total->value, value);
	replace(totalling, column->cell_type, &total->cell,
			scan->cell(scan, column->place, step->is_clean).value);
	if (total->key != NULL)
		pfree(total->key);
	total->key = key.text != NULL
					 ? MemoryContextStrdup(totalling->context, key.text)
					 : NULL;
}

Totals *
totals_add(Totalling *totalling, Totals *totals, RowScan *scan)
{
	const JoinStep *step = totalling->step;

	if (totals == NULL)
		totals = MemoryContextAllocZero(totalling->context,
										step->column_count * sizeof(Totals));
	for (int i = 0; i < step->column_count; i++)
	{
		const TotalColumn *column = &totalling->columns[i];
		KeyText key =
			column->has_keys ? scan->key(scan, column->place) : (KeyText){0};

		if (column->has_keys
				? key.text == NULL
				: column->place >= 0 &&
					  scan->cell(scan, column->place, true).isnull)
			continue;
		if (key.text != NULL && column->has_strays &&
			step->aggregation != AGGREGATE_COUNT)
			refuse_stray(step, column, key);
		if (step->aggregation != AGGREGATE_COUNT)
			note_unit(step, column, &totals[i], key);
		if (adds_up(step->aggregation))
			add_number(totalling, column, &totals[i], key);
		else if (step->aggregation != AGGREGATE_COUNT)
			keep_extreme(totalling, column, &totals[i], scan, key);
		totals[i].count++;
	}
	return totals;
}

void
totals_get(const Totalling *totalling, const Totals *totals,
		   NullableDatum *cells, KeyText *keys)
{
	Aggregation aggregation = totalling->step->aggregation;

	for (int i = 0; i < totalling->step->column_count; i++)
	{
		const Totals *total = &totals[i];
		const char *key = total->key;

		cells[i] = (NullableDatum){total->cell, total->count == 0};
		if (aggregation == AGGREGATE_COUNT)
		{
			cells[i] = (NullableDatum){Int64GetDatum(total->count), false};
			key = psprintf(INT64_FORMAT, total->count);
		}
		else if (adds_up(aggregation) && total->count > 0)
		{
			Datum value = total->value;

			if (aggregation == AGGREGATE_MEAN)
				value = DirectFunctionCall2(
					numeric_div, value,
					NumericGetDatum(int64_to_numeric(total->count)));
			cells[i].value = DirectFunctionCall1(numeric_trim_scale, value);
			key = DatumGetCString(
				DirectFunctionCall1(numeric_out, cells[i].value));
		}
		keys[i] =
			(KeyText){key, key != NULL ? (int) strlen(key) : 0, total->unit};
	}
}
