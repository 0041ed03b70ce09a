/*
 * pair.c
 *		The two sides of a join that a caller names.
 */
#include "postgres.h"

#include "catalog/store/arguments.h"
#include "catalog/search/pair.h"
#include "catalog/source/list.h"

enum
{
	ARG_SOURCE,
	ARG_SOURCE_COLUMN,
	ARG_TARGET,
	ARG_TARGET_COLUMN,
	ARG_CATALOG
};

static const Entry *
find_side(Catalog *catalog, SourceName name, const char *columns,
		  bool with_signature, bool refers)
{
	Source *source = source_find(catalog, name);
	ListCell *cell;

	foreach(cell, source->columns)
	{
		SketchedColumn *column = lfirst(cell);

		if (!with_signature && column->status == ENTRY_EMPTY &&
			(column->entry->skipped == NULL ||
			 (refers && entry_element_kind(column->entry) != KIND_NONE &&
			  strcmp(column->entry->column_name, columns) == 0)))
			column->status = ENTRY_USABLE;
	}
	return source_columns_named(catalog, source, columns, with_signature);
}

NamedPair
named_pair_begin(FunctionCallInfo fcinfo, bool with_signatures)
{
	NamedPair pair = {.catalog =
						  catalog_find(text_argument(fcinfo, ARG_CATALOG))};
	SourceName source = source_name_argument(fcinfo, ARG_SOURCE);
	SourceName target = source_name_argument(fcinfo, ARG_TARGET);
	const char *column = text_argument(fcinfo, ARG_SOURCE_COLUMN);

	pair.pin = query_pin();
	if (with_signatures ||
		!pattern_given(pair.catalog, source, column, &pair.pattern))
		pair.source =
			find_side(pair.catalog, source, column, with_signatures, true);
	pair.target = find_side(pair.catalog, target,
							text_argument(fcinfo, ARG_TARGET_COLUMN),
							with_signatures, false);
	if ((pair.source != NULL ? pair.source->part_count : 1) !=
		pair.target->part_count)
		ereport(
			ERROR,
			(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			 errmsg("%s and %s have different numbers of columns", column,
					pair.target->column_name),
			 errhint("Write several columns as \"(a, b)\" on both sides.")));
	return pair;
}
