/*
 * repeats.c
 *		Why a join repeats rows, and what would help.
 *
 * The rows of a few of the repeated keys are compared, column by column.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "catalog/join/lookup.h"
#include "catalog/join/repeats.h"
#include "file/convert.h"

#define SAMPLE_KEYS 50
#define SAMPLE_CELLS 200000
#define MAX_FILTERS 4

/* Once a key has been seen twice, no more rows than these are read. */
#define ENOUGH_ROWS 200000

/* No one would type a longer value, so it is compared by its start. */
#define MAX_VALUE_BYTES 200

typedef struct SampledCell
{
	int key; /* its place among the sampled keys */
	int row;
	const char *text;
} SampledCell;

typedef struct RepeatSample
{
	List *keys;
	int row_count;
	int room;
	SampledCell **columns;
} RepeatSample;

typedef struct ColumnSpread
{
	bool varies;	/* within some key */
	bool separates; /* no key has a value twice */
	int distinct;
	const char *commonest; /* in the most keys; of equals, the last */
	int commonest_keys;
} ColumnSpread;

/* -1 if it is not one of them, and there is no room. */
static int
sampled_key(RepeatSample *sample, TargetKey *key)
{
	ListCell *cell;

	foreach(cell, sample->keys)
		if (lfirst(cell) == key)
			return foreach_current_index(cell);
	if (list_length(sample->keys) == Min(SAMPLE_KEYS, sample->room / 2))
		return -1;
	sample->keys = lappend(sample->keys, key);
	return list_length(sample->keys) - 1;
}

static void
sample_row(RepeatSample *sample, const JoinStep *step, RowScan *scan, int key)
{
	for (int i = 0; i < step->offered.count; i++)
	{
		KeyText text = scan->key(scan, i);

		sample->columns[i][sample->row_count] = (SampledCell){
			key, sample->row_count,
			text.text == NULL
				? ""
				: pnstrdup(text.text, pg_encoding_mbcliplen(PG_UTF8, text.text,
															text.length,
															MAX_VALUE_BYTES))};
	}
	sample->row_count++;
}

static RepeatSample
take_sample(const JoinStep *step)
{
	MemoryContext caller = CurrentMemoryContext;
	MemoryContext each = AllocSetContextCreate(caller, "lshensemble row",
											   ALLOCSET_DEFAULT_SIZES);
	RepeatSample sample = {
		.room = SAMPLE_CELLS / step->offered.count,
		.columns = palloc(step->offered.count * sizeof(SampledCell *))};
	RowScan *scan = target_scan(
		step,
		(ScanNeeds){.keys = bms_add_range(NULL, 0, step->offered.count - 1)});
	StringInfo buffer = makeStringInfo();

	for (int i = 0; i < step->offered.count; i++)
		sample.columns[i] = palloc(sample.room * sizeof(SampledCell));
	for (int64 row = 0;
		 sample.row_count < sample.room &&
		 (row < ENOUGH_ROWS || sample.row_count == list_length(sample.keys)) &&
		 scan->next(scan);
		 row++)
	{
		TargetKey *key;
		KeyText text;
		bool is_repeated;
		int place;

		MemoryContextReset(each);
		MemoryContextSwitchTo(each);
		text = target_key(step, scan, buffer);
		key = text.text != NULL ? keys_find(step->lookup->keys, text) : NULL;
		is_repeated = key != NULL && key->is_matched && key->row_count > 1 &&
					  target_row_passes(step, scan);
		MemoryContextSwitchTo(caller);
		if (is_repeated && (place = sampled_key(&sample, key)) >= 0)
			sample_row(&sample, step, scan, place);
	}
	scan->end(scan);
	MemoryContextDelete(each);
	return sample;
}

static int
compare_cells(const void *a, const void *b)
{
	const SampledCell *first = a;
	const SampledCell *second = b;
	int order = strcmp(first->text, second->text);

	return order != 0 ? order : first->key - second->key;
}

static ColumnSpread
spread_of(SampledCell *cells, int count)
{
	ColumnSpread spread = {.separates = true};
	bool is_seen[SAMPLE_KEYS] = {0};
	int keys = 0;

	CHECK_FOR_INTERRUPTS();
	qsort(cells, count, sizeof(SampledCell), compare_cells);
	for (int i = 0; i < count; i++)
	{
		bool is_new = i == 0 || strcmp(cells[i].text, cells[i - 1].text) != 0;

		if (!is_new && cells[i].key == cells[i - 1].key)
		{
			spread.separates = false;
			continue;
		}
		spread.varies |= is_seen[cells[i].key];
		is_seen[cells[i].key] = true;
		spread.distinct += is_new;
		keys = is_new ? 1 : keys + 1;
		if (keys >= spread.commonest_keys && cells[i].text[0] != '\0')
		{
			spread.commonest_keys = keys;
			spread.commonest = cells[i].text;
		}
	}
	return spread;
}

/* Amounts differ from row to row too, but nobody selects by them. */
static bool
may_filter(const JoinColumn *column, ColumnSpread spread, int key_count)
{
	const ColumnFacts *facts =
		column->entry != NULL ? &column->entry->facts : NULL;

	if (!spread.varies || spread.commonest == NULL || facts == NULL ||
		facts->kind == KIND_NUMBER)
		return false;
	if (key_count == 1)
		return column_is_dated(facts) || facts->kind == KIND_TEXT;
	return spread.commonest_keys >
		   (column_is_dated(facts) ? 1 : key_count / 2);
}

/*
 * The column that alone leaves each key one row, or else any; of those, the
 * one with the fewest values.  -1 if there is none.
 */
static int
best_filter(const JoinStep *step, const RepeatSample *sample,
			ColumnSpread *best)
{
	int place = -1;

	for (int i = 0; i < step->offered.count; i++)
	{
		ColumnSpread spread = spread_of(sample->columns[i], sample->row_count);

		if (may_filter(&step->offered.items[i], spread,
					   list_length(sample->keys)) &&
			(place < 0 || spread.separates > best->separates ||
			 (spread.separates == best->separates &&
			  spread.distinct < best->distinct)))
		{
			*best = spread;
			place = i;
		}
	}
	return place;
}

static void
keep_rows_with(RepeatSample *sample, int column_count, int place,
			   const char *text)
{
	bool *is_kept = palloc0(sample->room * sizeof(bool));
	int kept = 0;

	for (int row = 0; row < sample->row_count; row++)
		is_kept[sample->columns[place][row].row] =
			strcmp(sample->columns[place][row].text, text) == 0;
	for (int i = 0; i < column_count; i++)
	{
		kept = 0;
		for (int row = 0; row < sample->row_count; row++)
			if (is_kept[sample->columns[i][row].row])
				sample->columns[i][kept++] = sample->columns[i][row];
	}
	sample->row_count = kept;
}

Repeats
repeats_explain(const JoinStep *step)
{
	const JoinColumns *columns = &step->offered;
	RepeatSample sample = take_sample(step);
	Repeats repeats = {0};
	ColumnSpread spread = {0};
	int place;

	for (int i = 0; i < columns->count; i++)
		if (spread_of(sample.columns[i], sample.row_count).varies)
			repeats.varying =
				lappend(repeats.varying, pstrdup(columns->items[i].name));
	while (!spread.separates && list_length(repeats.columns) < MAX_FILTERS &&
		   (place = best_filter(step, &sample, &spread)) >= 0)
	{
		repeats.columns =
			lappend(repeats.columns, pstrdup(columns->items[place].name));
		repeats.values =
			lappend(repeats.values, pstrdup(file_to_server(spread.commonest)));
		keep_rows_with(&sample, columns->count, place, spread.commonest);
	}
	if (!spread.separates)
		repeats.columns = repeats.values = NIL;
	return repeats;
}
