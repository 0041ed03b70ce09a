/*
 * lookup.c
 *		A target, read once and ready to be looked up by its key.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "mb/pg_wchar.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "catalog/join/lookup.h"
#include "file/convert.h"
#include "profile/cell.h"

#define ROWS_BETWEEN_CHECKS 1024
#define EXAMPLE_BYTES 60

char *
cell_shown(NullableDatum cell, Oid type)
{
	Oid output;
	bool is_varlena;

	if (cell.isnull)
		return NULL;
	if (type == TEXTOID)
		return TextDatumGetCString(cell.value);
	getTypeOutputInfo(type, &output, &is_varlena);
	return OidOutputFunctionCall(output, cell.value);
}

KeyText
column_key(RowScan *scan, const JoinColumns *columns, int place,
		   bool as_written)
{
	const JoinColumn *column = &columns->items[place];
	KeyText key = scan->key(scan, place);
	char *text;
	Cell cell;

	if (!as_written || key.text == NULL || column->place < 0 ||
		usual_kind_of(column) == KIND_TEXT)
		return key;
	text = cell_shown(scan->cell(scan, place, false), column->written_type);
	if (text == NULL)
		return key;
	text = pg_server_to_any(text, (int) strlen(text), PG_UTF8);
	cell = cell_of(text, (int) strlen(text));
	cell = cell_trim(cell, false, makeStringInfo(), cell.length + 1);
	return key_text(cell.text, cell.length);
}

RowScan *
target_scan(const JoinStep *step, ScanNeeds needs)
{
	Bitmapset *cells = bms_copy(needs.cells);
	Bitmapset *keys = bms_copy(needs.keys);
	ListCell *cell;

	for (int i = 0; i < step->part_count; i++)
	{
		keys = bms_add_member(keys, step->key[i].to);
		if (step->key[i].as_written)
			cells = bms_add_member(cells, step->key[i].to);
	}
	foreach(cell, step->filters)
	{
		cells = bms_add_member(cells, ((RowFilter *) lfirst(cell))->place);
		keys = bms_add_member(keys, ((RowFilter *) lfirst(cell))->place);
	}
	return shape_scan(step->shape, &(ScanNeeds){cells, keys});
}

KeyText
target_key(const JoinStep *step, RowScan *scan, StringInfo buffer)
{
	KeyText parts[INDEX_MAX_KEYS];

	for (int i = 0; i < step->part_count; i++)
		parts[i] = column_key(scan, &step->offered, step->key[i].to,
							  step->key[i].as_written);
	return key_of_parts(buffer, parts, step->part_count);
}

static bool
filter_takes(RowFilter *filter, const JoinColumn *column, RowScan *scan)
{
	const char *key = scan->key(scan, filter->place).text;
	const char *written = cell_shown(scan->cell(scan, filter->place, false),
									 column->written_type);
	MemoryContext caller;
	bool is_taken = false;
	ListCell *cell;

	written = written != NULL ? written : "";
	if (shape_column_of(column)->kind == KIND_NONE)
		key = written;
	else
		key = key != NULL ? file_to_server(key) : "";
	caller = MemoryContextSwitchTo(GetMemoryChunkContext(filter));
	foreach(cell, filter->values)
	{
		if (strcmp(lfirst(cell), key) != 0 &&
			strcmp(lfirst(cell), written) != 0)
			continue;
		filter->found =
			bms_add_member(filter->found, foreach_current_index(cell));
		is_taken = true;
	}
	if (filter->example == NULL || filter->example[0] == '\0')
		filter->example =
			*written != '\0'
				? pnstrdup(written,
						   pg_mbcliplen(written, (int) strlen(written),
										EXAMPLE_BYTES))
				: "";
	MemoryContextSwitchTo(caller);
	return is_taken;
}

/* A value may be given in either form of the cell. */
bool
target_row_passes(const JoinStep *step, RowScan *scan)
{
	bool passes = true;
	ListCell *cell;

	foreach(cell, step->filters)
	{
		RowFilter *filter = lfirst(cell);

		passes &=
			filter_takes(filter, &step->offered.items[filter->place], scan);
	}
	return passes;
}

/* Such a value is most likely mistyped, and would only show as blanks. */
static void
warn_of_absent_values(const JoinStep *step)
{
	ListCell *cell;

	foreach(cell, step->filters)
	{
		const RowFilter *filter = lfirst(cell);

		for (int i = 0;
			 filter->example != NULL && i < list_length(filter->values); i++)
			if (!bms_is_member(i, filter->found))
				ereport(
					WARNING,
					(errmsg(
						"%s",
						file_for_client(psprintf(
							"%s has no row for these keys with \"%s\" in column \"%s\", which holds values such as \"%s\"",
							step->target->name,
							(char *) list_nth(filter->values, i),
							step->offered.items[filter->place].name,
							filter->example)))));
	}
}

/* A key as the stash has it: a bytea. */
typedef struct StashedKey
{
	int32 vl_len_;
	NumberUnit unit;
	char text[FLEXIBLE_ARRAY_MEMBER];
} StashedKey;

static NullableDatum
key_to_stash(KeyText key)
{
	size_t size = offsetof(StashedKey, text) + key.length + 1;
	StashedKey *stashed;

	if (key.text == NULL)
		return (NullableDatum){.isnull = true};
	stashed = palloc0(size);
	SET_VARSIZE(stashed, size);
	stashed->unit = key.unit;
	memcpy(stashed->text, key.text, key.length);
	return (NullableDatum){PointerGetDatum(stashed), false};
}

static KeyText
key_from_stash(NullableDatum value)
{
	const StashedKey *stashed = (StashedKey *) DatumGetPointer(value.value);

	return value.isnull ? (KeyText){0}
						: (KeyText){stashed->text, (int) strlen(stashed->text),
									stashed->unit};
}

static int
stashed_count(const Lookup *lookup)
{
	return lookup->column_count * (lookup->has_keys ? 2 : 1);
}

static Stash *
begin_stash(const Lookup *lookup, const JoinColumn *columns)
{
	StashedType *types = palloc(stashed_count(lookup) * sizeof(StashedType));

	for (int i = 0; i < lookup->column_count; i++)
		get_typlenbyval(columns[i].cell.type, &types[i].length,
						&types[i].by_value);
	for (int i = lookup->column_count; i < stashed_count(lookup); i++)
		get_typlenbyval(BYTEAOID, &types[i].length, &types[i].by_value);
	return stash_begin(types, stashed_count(lookup));
}

Lookup *
lookup_begin(const JoinPlan *join, const JoinStep *step)
{
	MemoryContext context =
		AllocSetContextCreate(CurrentMemoryContext, "lshensemble join target",
							  ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	Lookup *lookup = palloc(sizeof(Lookup));

	*lookup =
		(Lookup){.keys = keys_begin(step->part_count, step->last_tier),
				 .context = context,
				 .column_count = step->column_count,
				 .has_cells = join->gives_cells,
				 .has_keys = step != llast(join->steps) ||
							 list_length(join->steps) < join->planned_steps};
	lookup->values = palloc(stashed_count(lookup) * sizeof(NullableDatum));
	if (lookup->has_cells && step_has_totals(step))
		lookup->totalling = totalling_begin(join, step);
	else if (lookup->has_cells)
		lookup->stash =
			begin_stash(lookup, join->columns.items + step->first_column);
	MemoryContextSwitchTo(caller);
	return lookup;
}

void
lookup_want(Lookup *lookup, KeyText key)
{
	if (lookup->classes == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(lookup->context);

		lookup->classes = map_begin();
		MemoryContextSwitchTo(caller);
	}
	if (key.text != NULL)
		*map_place(lookup->classes, keys_class_of(lookup->keys, key)) = lookup;
	if (++lookup->class_notes % ROWS_BETWEEN_CHECKS == 0)
		keys_check_memory(lookup->context);
}

bool
lookup_wants(Lookup *lookup, KeyText key)
{
	return lookup->classes == NULL ||
		   map_get(lookup->classes, keys_class_of(lookup->keys, key)) != NULL;
}

static void
stash_row(Lookup *lookup, const JoinColumn *columns, bool clean, RowScan *scan,
		  TargetKey *key)
{
	StashedRow *row;

	for (int i = 0; i < lookup->column_count; i++)
	{
		lookup->values[i] = scan->cell(scan, columns[i].place, clean);
		if (lookup->has_keys)
			lookup->values[lookup->column_count + i] =
				key_to_stash(scan->key(scan, columns[i].place));
	}
	row = stash_put(lookup->stash, lookup->values);
	row->next = key->last_row != NULL ? key->last_row->next : row;
	if (key->last_row != NULL)
		key->last_row->next = row;
	key->last_row = row;
}

/* The nearest key may be any, so for that all keys are kept, without rows. */
static void
take_row(Lookup *lookup, const JoinPlan *join, const JoinStep *step,
		 RowScan *scan, KeyText text)
{
	bool is_wanted = lookup_wants(lookup, text);
	bool keeps_all = step->last_tier == TIER_FUZZY || join->lists_unmatched;
	TargetKey *key;

	if (!is_wanted && !keeps_all)
		return;
	if (!target_row_passes(step, scan))
	{
		if (keeps_all)
			keys_enter(lookup->keys, text);
		return;
	}
	key = keys_enter(lookup->keys, text);
	key->row_count++;
	if (is_wanted && lookup->totalling != NULL)
		key->totals = totals_add(lookup->totalling, key->totals, scan);
	else if (is_wanted && lookup->stash != NULL &&
			 (step->aggregation == AGGREGATE_NONE || key->row_count == 1))
		stash_row(lookup, join->columns.items + step->first_column,
				  step->is_clean, scan, key);
}

void
lookup_load(Lookup *lookup, const JoinPlan *join, const JoinStep *step)
{
	MemoryContext reading = AllocSetContextCreate(
		CurrentMemoryContext, "lshensemble join scan", ALLOCSET_DEFAULT_SIZES);
	MemoryContext each = AllocSetContextCreate(reading, "lshensemble row",
											   ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(reading);
	StringInfo buffer = makeStringInfo();
	Bitmapset *places = NULL;
	RowScan *scan;

	for (int i = 0; lookup->has_cells && i < step->column_count; i++)
		if (join->columns.items[step->first_column + i].place >= 0)
			places = bms_add_member(
				places, join->columns.items[step->first_column + i].place);
	scan = target_scan(step, (ScanNeeds){places, places});
	MemoryContextSwitchTo(each);
	for (int64 row = 1; scan->next(scan); row++)
	{
		KeyText text = target_key(step, scan, buffer);

		if (text.text != NULL)
			take_row(lookup, join, step, scan, text);
		if (row % ROWS_BETWEEN_CHECKS == 0)
			keys_check_memory(lookup->context);
		MemoryContextReset(each);
	}
	scan->end(scan);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(reading);
	warn_of_absent_values(step);
}

const StashedRow *
lookup_row(Lookup *lookup, const TargetKey *key, const StashedRow *row,
		   AddedRow *added)
{
	if (!lookup->has_cells)
		return NULL;
	if (lookup->totalling != NULL)
	{
		totals_get(lookup->totalling, key->totals, added->cells, added->keys);
		return NULL;
	}
	row = (row != NULL ? row : key->last_row)->next;
	stash_get(lookup->stash, row, lookup->values);
	memcpy(added->cells, lookup->values,
		   lookup->column_count * sizeof(NullableDatum));
	for (int i = 0; lookup->has_keys && i < lookup->column_count; i++)
		added->keys[i] =
			key_from_stash(lookup->values[lookup->column_count + i]);
	return row != key->last_row ? row : NULL;
}

void
lookup_end(Lookup *lookup)
{
	if (lookup->stash != NULL)
		stash_end(lookup->stash);
	MemoryContextDelete(lookup->context);
}
