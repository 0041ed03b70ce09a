/*
 * copies.c
 *		Whether two sources have the same rows.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "common/hashfn.h"
#include "lib/stringinfo.h"

#include "catalog/search/copies.h"
#include "catalog/match/estimate.h"
#include "catalog/source/list.h"

/* The rows of a wider source are compared in so many of their columns. */
#define MAX_COMPARED 1000

/* A measure of fewer values may be dealt out to the rows in another order. */
#define MIN_TELLING_VALUES 8

typedef struct HashedColumn
{
	uint64 hash;
	const Entry *entry;
} HashedColumn;

typedef struct RowChecksum
{
	Catalog *catalog;
	const Source *source;
	const HashedColumn *columns;
	int count;
	uint64 sum;
} RowChecksum;

/*
 * The columns with values.  NIL if the catalog knows only a part of the
 * source.
 */
static List *
filled_columns(const Source *source)
{
	List *columns = NIL;
	ListCell *cell;

	foreach(cell, source->columns)
	{
		const SketchedColumn *column = lfirst(cell);
		Entry *entry = column->entry;

		if (column->status == ENTRY_HIDDEN || entry->skipped != NULL ||
			entry->facts.is_sample)
			return NIL;
		if (column->status == ENTRY_USABLE && entry->part_count == 1)
			columns = lappend(columns, entry);
	}
	return columns;
}

Content
content_begin(const Source *source)
{
	Content content = {0};
	ListCell *cell;

	foreach(cell, filled_columns(source))
	{
		const Entry *column = lfirst(cell);
		const ColumnFacts *facts = &column->facts;
		double figures[] = {facts->rows, (double) column->value_count,
							facts->has_range ? facts->least : 0,
							facts->has_range ? facts->greatest : 0};

		content.shape +=
			hash_bytes_extended((const uint8 *) figures, sizeof(figures), 0);
		content.is_telling |= facts->role == ROLE_MEASURE &&
							  facts->distinct >= MIN_TELLING_VALUES &&
							  2 * facts->distinct >= facts->rows;
	}
	return content;
}

/* Signatures of one set at any two sizes start alike. */
static uint64
hash_values(const Entry *column)
{
	Sketch sketch = sketch_open(column->signature);

	return hash_bytes_extended(
		sketch.hashes.bytes,
		(int) Min(sketch.hashes.count, SIGNATURE_MIN_SIZE) * PACKED_HASH_BYTES,
		column->value_count);
}

void
content_add_values(Content *content, const Source *source)
{
	ListCell *cell;

	if (content->has_values)
		return;
	content->has_values = true;
	foreach(cell, filled_columns(source))
		content->values += hash_values(lfirst(cell));
}

static int
compare_columns(const void *a, const void *b)
{
	const HashedColumn *first = a;
	const HashedColumn *second = b;

	if (first->hash != second->hash)
		return first->hash < second->hash ? -1 : 1;
	return first->entry->column_number - second->entry->column_number;
}

static void
take_checksum(const int64 *counts, void *state)
{
	((RowChecksum *) state)->sum = counts[0];
}

static void
sum_rows(void *state)
{
	RowChecksum *checksum = state;
	Side *side = side_open(checksum->catalog, checksum->source->id, "source");
	StringInfo texts = makeStringInfo();
	CatalogQuery query = {0};

	side->at_home = side->shape->counts_at_home;
	for (int i = 0; i < checksum->count; i++)
		appendStringInfo(texts, "%s%s", i > 0 ? ", " : "",
						 operand_text_sql(operand_of_part(
							 side, checksum->columns[i].entry, 0)));
	query.sql = psprintf(
		"SELECT hashtextextended(concat(sum(hashtextextended(ROW(%s)::text, 0))), 0) FROM %s",
		texts->data, side_from_sql(side));
	side_count(side, &query, take_checksum, checksum);
}

void
content_add_rows(Content *content, Catalog *catalog, const Source *source)
{
	List *filled = content->has_rows ? NIL : filled_columns(source);
	int count = list_length(filled);
	HashedColumn *columns = palloc(count * sizeof(HashedColumn));

	RowChecksum checksum = {catalog, source, columns, Min(count, MAX_COMPARED),
							0};

	content->has_rows = true;
	if (filled == NIL || entry_obstacle(linitial(filled)) != NULL)
		return;
	for (int i = 0; i < count; i++)
		columns[i] = (HashedColumn){hash_values(list_nth(filled, i)),
									list_nth(filled, i)};
	qsort(columns, count, sizeof(HashedColumn), compare_columns);
	if (query_attempt(sum_rows, &checksum, ATTEMPT_READ) == NULL)
		content->rows = checksum.sum;
}
