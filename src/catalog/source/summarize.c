/*
 * summarize.c
 *		Reads a source into summaries, through the executor.
 *
 * One scan serves all its columns and keys.  A sample can stand for a column
 * that refers, but not for one that is referred to, so then each key is read
 * again in full, alone, which lets its index serve.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/guc.h"

#include "catalog/source/summarize.h"
#include "catalog/store/ref.h"

typedef struct Scanned
{
	int64 rows;
	ArrayType *summaries;
} Scanned;

typedef struct RelationReader
{
	Side *side;
	SourceProfile *source;
	SummaryPlan plan;
	ScanItem *items;
	int item_count;
} RelationReader;

static void
keep_scanned(TupleTableSlot *row, void *state)
{
	Scanned *scanned = state;

	scanned->rows = DatumGetInt64(row->tts_values[0]);
	scanned->summaries = DatumGetArrayTypePCopy(row->tts_values[1]);
}

/* The summaries come as an array, since a select list is too short. */
static char *
scan_sql(const Catalog *catalog, const char *from, const ScanItem *items,
		 int count, const SummaryPlan *plan)
{
	StringInfoData sql;

	initStringInfo(&sql);
	appendStringInfoString(&sql, "SELECT count(*), ARRAY[");
	for (int i = 0; i < count; i++)
		appendStringInfo(
			&sql, "%s%s.lshensemble_summarize(%u, %u, %s, %s)",
			i > 0 ? ", " : "", catalog->extension, plan->size, plan->max_size,
			plan->by_role && items[i].column->key == KEY_NONE ? "true"
															  : "false",
			items[i].values_sql);
	appendStringInfo(&sql, "]::bytea[] FROM %s", from);
	return sql.data;
}

int64
scan_items(Side *side, const ScanItem *items, int count,
		   const SummaryPlan *plan)
{
	Scanned scanned = {0};
	CatalogQuery query = {.sql = scan_sql(side->shape->catalog,
										  side_from_sql(side), items, count,
										  plan),
						  .handler = keep_scanned,
						  .state = &scanned};
	int level = NewGUCNestLevel();
	Datum *summaries;
	bool *nulls;

	/*
	 * A worker's aggregates travel in one row, and each partition has a set.
	 */
	if (count >= MaxTupleAttributeNumber)
		query_set("max_parallel_workers_per_gather", "0");
	query_set("enable_partitionwise_aggregate", "off");
	query_run(&query);
	AtEOXact_GUC(true, level);

	deconstruct_array(scanned.summaries, BYTEAOID, -1, false, TYPALIGN_INT,
					  &summaries, &nulls, &count);
	for (int i = 0; i < count; i++)
		items[i].column->summary =
			nulls[i] ? NULL : summary_read(DatumGetByteaPP(summaries[i]));
	pfree(scanned.summaries);
	return scanned.rows;
}

/* NULL if the caller cannot read them all, or a list has no signature. */
static ColumnProfile *
add_column(RelationReader *reader, const AttrNumber *attributes, int count,
		   const char *skipped)
{
	const SourceShape *shape = reader->side->shape;
	ColumnProfile *profile =
		&reader->source->columns[reader->source->column_count];
	const char *names[INDEX_MAX_KEYS];
	StringInfo types = makeStringInfo();
	StringInfo values = makeStringInfo();
	ValueKind kind = KIND_ROW;

	for (int i = 0; i < count; i++)
	{
		const char *name = ref_column_name(shape->id.relation, attributes[i]);
		const ShapeColumn *column =
			name != NULL ? shape_find(shape, name, attributes[i]) : NULL;
		const char *comma = i > 0 ? ", " : "";

		if (column == NULL || (count > 1 && column->kind == KIND_NONE))
			return NULL;
		if (count == 1)
			kind = skipped == NULL ? column->kind : KIND_NONE;
		names[i] = column->name;
		appendStringInfo(types, "%s%s", comma, column_type_name(column));
		if (kind != KIND_NONE)
			appendStringInfo(values, "%s%s", comma,
							 side_value_sql(reader->side, column));
	}
	*profile = (ColumnProfile){
		.name = column_list_name(names, count),
		.kind = kind,
		.type_name = count == 1 ? types->data : psprintf("(%s)", types->data),
		.attribute_count = count,
		.attributes = attributes,
		.skipped = skipped};
	reader->source->column_count++;
	if (kind != KIND_NONE)
		reader->items[reader->item_count++] =
			(ScanItem){values->data, profile};
	return profile;
}

static void
add_key(RelationReader *reader, const ShapeKey *key)
{
	SourceProfile *source = reader->source;
	ColumnProfile *column = NULL;

	if (key->count > 1)
		column = add_column(reader, key->attributes, key->count, NULL);
	for (int i = 0; key->count == 1 && i < source->column_count; i++)
		if (source->columns[i].attribute_count == 1 &&
			source->columns[i].attributes[0] == key->attributes[0])
			column = &source->columns[i];
	if (column != NULL && reader->side->shape->keys_hold)
		column->key = key->kind;
}

static void
list_columns(RelationReader *reader)
{
	SourceShape *shape = reader->side->shape;
	AttrNumber *numbers = palloc(shape->column_count * sizeof(AttrNumber));
	Bitmapset *too_long = shape->kind->long_columns != NULL
							  ? shape->kind->long_columns(shape)
							  : NULL;
	int most;
	ListCell *cell;

	shape_load_keys(shape);
	most = shape->column_count + list_length(shape->keys);
	reader->source->columns = palloc(most * sizeof(ColumnProfile));
	reader->items = palloc(most * sizeof(ScanItem));
	for (int i = 0; i < shape->column_count; i++)
	{
		numbers[i] = (AttrNumber) shape->columns[i].number;
		add_column(reader, &numbers[i], 1,
				   bms_is_member(i, too_long)
					   ? "its values are too long to be keys"
					   : NULL);
	}
	foreach(cell, shape->keys)
		add_key(reader, lfirst(cell));
}

/* Taken for the whole table, the sample shows which key to presume. */
static void
read_keys_in_full(RelationReader *reader)
{
	SourceProfile *source = reader->source;

	profile_source(source);
	for (int i = 0; i < source->column_count; i++)
		source->columns[i].sampled_rows = source->row_count;
	for (int i = 0; i < reader->item_count; i++)
	{
		ColumnProfile *column = reader->items[i].column;

		if (column->key == KEY_NONE)
			continue;
		source->row_count =
			scan_items(reader->side, &reader->items[i], 1, &reader->plan);
		column->sampled_rows = 0;
		if (column->key == KEY_PRESUMED)
			column->key = KEY_NONE;
	}
}

SourceProfile *
relation_profile(Catalog *catalog, Oid relation, int size, int64 sample_rows)
{
	SourceProfile *source = palloc0(sizeof(SourceProfile));
	Side *side = side_open(catalog, source_id(relation, NULL), "source");
	RelationReader reader = {.side = side, .source = source};
	bool is_partial;

	source->relation = relation;
	source->name = side->shape->name;
	list_columns(&reader);
	reader.plan = summary_plan(size, 0, source->column_count);

	side->sample_rows = sample_rows;
	source->row_count =
		scan_items(side, reader.items, reader.item_count, &reader.plan);
	is_partial = side->is_sampled &&
				 !(side->is_first_rows && source->row_count < sample_rows);
	side->sample_rows = 0;
	if (is_partial && source->row_count == 0)
		source->row_count =
			scan_items(side, reader.items, reader.item_count, &reader.plan);
	else if (is_partial)
		read_keys_in_full(&reader);
	profile_source(source);
	return source;
}
