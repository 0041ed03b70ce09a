/*
 * scan.c
 *		Reads a table into summaries.
 *
 * One scan serves all its columns and keys.  A sample can stand for a column
 * that refers, but not for one that is referred to, so then each key is read
 * again in full, alone, which lets its index serve.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/relation.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_type.h"
#include "optimizer/plancat.h"
#include "storage/bufmgr.h"
#include "storage/lmgr.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "catalog/store/ref.h"
#include "catalog/store/rights.h"
#include "catalog/source/table/column.h"
#include "catalog/source/table/scan.h"

/* A sample of more than this share would save too little. */
#define MAX_SAMPLE_SHARE 0.5

typedef struct Scanned
{
	int64 rows;
	ArrayType *summaries;
} Scanned;

typedef struct TableReader
{
	const Catalog *catalog;
	SourceProfile *source;
	SummaryPlan plan;
	ScanItem *items;
	int item_count;
} TableReader;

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
scan_items(const Catalog *catalog, const char *from, const ScanItem *items,
		   int count, const SummaryPlan *plan)
{
	Scanned scanned = {0};
	CatalogQuery query = {.sql = scan_sql(catalog, from, items, count, plan),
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

/* Negative if some of its rows are not in pages of this database. */
static double
estimated_rows(Oid relation)
{
	double total = 0;
	ListCell *cell;

	foreach(cell, find_all_inheritors(relation, AccessShareLock, NULL))
	{
		Relation member = relation_open(lfirst_oid(cell), NoLock);
		bool stored = member->rd_tableam != NULL;
		bool parent = member->rd_rel->relkind == RELKIND_PARTITIONED_TABLE;
		BlockNumber pages;
		double rows = 0;
		double visible;

		if (stored)
			estimate_rel_size(member, NULL, &pages, &rows, &visible);
		if (stored && RelationGetNumberOfBlocks(member) < pages)
			rows *= (double) RelationGetNumberOfBlocks(member) / pages;
		relation_close(member, NoLock);
		if (!stored && !parent)
			return -1;
		total += rows;
	}
	return total;
}

char *
table_sample_sql(Oid relation, int64 rows)
{
	char *name;
	double all;

	/* find_all_inheritors locks only the table's descendants. */
	LockRelationOid(relation, AccessShareLock);
	name = qualified_table_name(relation);
	all = estimated_rows(relation);
	if (all < 0)
		return psprintf("%s LIMIT " INT64_FORMAT, name, rows);
	if ((double) rows > MAX_SAMPLE_SHARE * all)
		return NULL;
	return psprintf("%s TABLESAMPLE SYSTEM (%g) REPEATABLE (0)", name,
					100 * (double) rows / all);
}

static ColumnProfile *
add_column(TableReader *reader, const AttrNumber *attributes, int count)
{
	Oid relation = reader->source->relation;
	ColumnProfile *profile =
		&reader->source->columns[reader->source->column_count];
	const char *names[INDEX_MAX_KEYS];
	StringInfo types = makeStringInfo();
	StringInfo values = makeStringInfo();
	ValueKind kind = KIND_ROW;

	for (int i = 0; i < count; i++)
	{
		TableColumn column = table_column(relation, attributes[i]);
		const char *comma = i > 0 ? ", " : "";

		if (!may_read_column(relation, attributes[i]) ||
			(count > 1 && column.kind == KIND_NONE))
			return NULL;
		if (count == 1)
			kind = column.kind;
		names[i] = column.name;
		appendStringInfo(values, "%s%s", comma, column.value_sql);
		appendStringInfo(
			types, "%s%s", comma,
			format_type_with_typemod(column.declared_type, column.modifier));
	}
	*profile = (ColumnProfile){
		.name = column_list_name(names, count),
		.kind = kind,
		.type_name = count == 1 ? types->data : psprintf("(%s)", types->data),
		.attribute_count = count,
		.attributes = attributes};
	reader->source->column_count++;
	if (kind != KIND_NONE)
		reader->items[reader->item_count++] =
			(ScanItem){values->data, profile};
	return profile;
}

static void
add_key(TableReader *reader, const TableKey *key, bool holds)
{
	SourceProfile *source = reader->source;
	ColumnProfile *column = NULL;

	if (key->count > 1)
		column = add_column(reader, key->attributes, key->count);
	for (int i = 0; key->count == 1 && i < source->column_count; i++)
		if (source->columns[i].attribute_count == 1 &&
			source->columns[i].attributes[0] == key->attributes[0])
			column = &source->columns[i];
	if (column != NULL && holds)
		column->key = key->kind;
}

static void
list_columns(TableReader *reader)
{
	Oid relation = reader->source->relation;
	Relation table = relation_open(relation, NoLock);
	TupleDesc columns = RelationGetDescr(table);
	List *keys = table_keys(relation);
	int most = columns->natts + list_length(keys);
	AttrNumber *numbers = palloc(columns->natts * sizeof(AttrNumber));
	ListCell *cell;

	reader->source->columns = palloc(most * sizeof(ColumnProfile));
	reader->items = palloc(most * sizeof(ScanItem));
	for (int i = 0; i < columns->natts; i++)
	{
		numbers[i] = (AttrNumber) (i + 1);
		if (!TupleDescAttr(columns, i)->attisdropped)
			add_column(reader, &numbers[i], 1);
	}
	relation_close(table, NoLock);
	foreach(cell, keys)
		add_key(reader, lfirst(cell), table_keys_hold(relation));
}

/* The columns are listed, as the caller may have no right to the others. */
static char *
sample_from(const TableReader *reader, const char *sample)
{
	const SourceProfile *source = reader->source;
	StringInfo names = makeStringInfo();

	for (int i = 0; i < source->column_count; i++)
		if (source->columns[i].kind != KIND_NONE &&
			source->columns[i].kind != KIND_ROW)
			appendStringInfo(names, "%s%s", names->len > 0 ? ", " : "",
							 quote_identifier(source->columns[i].name));
	return psprintf("(SELECT %s FROM %s) sample", names->data, sample);
}

/* False if the sample came out empty, so that the table has to be read. */
static bool
read_sample(TableReader *reader, const char *sample, int64 wanted)
{
	SourceProfile *source = reader->source;
	int64 rows = scan_items(reader->catalog, sample_from(reader, sample),
							reader->items, reader->item_count, &reader->plan);

	source->row_count = rows;
	if (rows < wanted && estimated_rows(source->relation) < 0)
		return true;
	if (rows == 0)
		return false;

	/* Taken for the whole table, the sample shows which key to presume. */
	profile_source(source);
	for (int i = 0; i < source->column_count; i++)
		source->columns[i].sampled_rows = rows;
	for (int i = 0; i < reader->item_count; i++)
	{
		ColumnProfile *column = reader->items[i].column;

		if (column->key == KEY_NONE)
			continue;
		source->row_count =
			scan_items(reader->catalog, qualified_table_name(source->relation),
					   &reader->items[i], 1, &reader->plan);
		column->sampled_rows = 0;
		if (column->key == KEY_PRESUMED)
			column->key = KEY_NONE;
	}
	return true;
}

SourceProfile *
table_profile(const Catalog *catalog, Oid relation, int size,
			  int64 sample_rows)
{
	SourceProfile *source = palloc0(sizeof(SourceProfile));
	TableReader reader = {.catalog = catalog, .source = source};
	const char *sample =
		sample_rows > 0 ? table_sample_sql(relation, sample_rows) : NULL;

	source->relation = relation;
	source->name = get_rel_name(relation);
	list_columns(&reader);
	reader.plan = summary_plan(size, 0, source->column_count);
	if (sample == NULL || !read_sample(&reader, sample, sample_rows))
		source->row_count =
			scan_items(catalog, qualified_table_name(relation), reader.items,
					   reader.item_count, &reader.plan);
	profile_source(source);
	return source;
}
