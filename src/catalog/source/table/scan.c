/*
 * scan.c
 *		The rows of a relation, one at a time.
 *
 * They come through a cursor, so that privileges and policies apply.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "executor/spi.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "catalog/source/table/scan.h"
#include "catalog/store/query.h"
#include "compat.h"
#include "type/scalar.h"

#define BATCH_ROWS 256

/* Where a column's forms are in the select list. */
typedef struct ScannedColumn
{
	int cell;
	int key;
	ScalarRule rule;
} ScannedColumn;

typedef struct RelationScan
{
	RowScan base;
	char *cursor; /* by name, as the end of a transaction may drop it first */
	ScannedColumn *columns;
	TupleDesc description;

	MemoryContext batch;
	HeapTuple rows[BATCH_ROWS];
	int count;
	int position;

	Datum *values;
	bool *nulls;
	StringInfoData scratch;
} RelationScan;

CellType
relation_cell_type(const SourceShape *shape, int place, bool clean)
{
	CellType cell;

	get_atttypetypmodcoll(
		shape->id.relation,
		get_attnum(shape->id.relation, shape->columns[place].identifier),
		&cell.type, &cell.modifier, &cell.collation);
	return cell;
}

/* With these, a table's rows come in the order in which they are stored. */
static int
pin_order(void)
{
	int pin = query_pin();

	query_set("synchronize_seqscans", "off");
	query_set("enable_indexonlyscan", "off");
	return pin;
}

static void
fetch_batch(RelationScan *scan)
{
	int pin = pin_order();
	MemoryContext caller = CurrentMemoryContext;

	MemoryContextReset(scan->batch);
	SPI_connect();
	SPI_cursor_fetch(SPI_cursor_find(scan->cursor), true, BATCH_ROWS);
	MemoryContextSwitchTo(scan->batch);
	scan->count = (int) SPI_processed;
	scan->position = 0;
	for (int i = 0; i < scan->count; i++)
		scan->rows[i] = heap_copytuple(SPI_tuptable->vals[i]);
	SPI_finish();
	MemoryContextSwitchTo(caller);
	query_unpin(pin);
}

static bool
next_row(RowScan *base)
{
	RelationScan *scan = (RelationScan *) base;

	CHECK_FOR_INTERRUPTS();
	if (scan->position == scan->count)
		fetch_batch(scan);
	if (scan->count == 0)
		return false;
	heap_deform_tuple(scan->rows[scan->position++], scan->description,
					  scan->values, scan->nulls);
	return true;
}

static NullableDatum
cell_at(RowScan *base, int place, bool clean)
{
	RelationScan *scan = (RelationScan *) base;
	int item = scan->columns[place].cell;
	NullableDatum cell = {scan->values[item], scan->nulls[item]};

	if (!cell.isnull && TupleDescAttr(scan->description, item)->attlen == -1)
		cell.value = PointerGetDatum(PG_DETOAST_DATUM_PACKED(cell.value));
	return cell;
}

static KeyText
key_at(RowScan *base, int place)
{
	RelationScan *scan = (RelationScan *) base;
	const ScannedColumn *column = &scan->columns[place];

	if (column->key < 0 || scan->nulls[column->key])
		return (KeyText){0};
	resetStringInfo(&scan->scratch);
	scalar_append(&column->rule, &scan->scratch, scan->values[column->key]);
	return key_text(pnstrdup(scan->scratch.data, scan->scratch.len),
					scan->scratch.len);
}

static void
end_scan(RowScan *base)
{
	Portal portal = SPI_cursor_find(((RelationScan *) base)->cursor);

	if (portal != NULL)
		SPI_cursor_close(portal);
}

static char *
select_sql(RelationScan *scan, const SourceShape *shape,
		   const ScanNeeds *needs)
{
	Side side = {.shape = unconstify(SourceShape *, shape), .alias = "source"};
	StringInfo list = makeStringInfo();
	int items = 0;

	for (int i = 0; i < shape->column_count; i++)
	{
		const ShapeColumn *column = &shape->columns[i];
		const char *name = quote_identifier(column->identifier);
		ScannedColumn *scanned = &scan->columns[i];

		scanned->cell = scanned->key = -1;
		if (bms_is_member(i, needs->cells))
		{
			appendStringInfo(list, "%ssource.%s", items > 0 ? ", " : "", name);
			scanned->cell = items++;
		}
		if (!bms_is_member(i, needs->keys) || column->kind == KIND_NONE ||
			!scalar_rule(column->type, &scanned->rule))
			continue;
		scanned->key = column->cast[0] == '\0' ? scanned->cell : -1;
		if (scanned->key >= 0)
			continue;
		appendStringInfo(list, "%ssource.%s%s", items > 0 ? ", " : "", name,
						 column->cast);
		scanned->key = items++;
	}
	return psprintf("SELECT %s FROM %s", list->data,
					shape->kind->from_sql(&side));
}

RowScan *
relation_scan(const SourceShape *shape, const ScanNeeds *needs)
{
	RelationScan *scan = palloc0(sizeof(RelationScan));
	int pin = pin_order();
	const char *sql;
	Portal portal;

	scan->base = (RowScan){next_row, cell_at, key_at, end_scan};
	scan->columns = palloc(shape->column_count * sizeof(ScannedColumn));
	sql = select_sql(scan, shape, needs);
	SPI_connect();
	portal = SPI_cursor_open_with_args(NULL, sql, 0, NULL, NULL, NULL, true,
									   CURSOR_OPT_NO_SCROLL);
	SPI_finish();
	query_unpin(pin);

	scan->cursor = pstrdup(portal->name);
	scan->description = CreateTupleDescCopy(portal->tupDesc);
	scan->values = palloc(scan->description->natts * sizeof(Datum));
	scan->nulls = palloc(scan->description->natts * sizeof(bool));
	scan->batch = AllocSetContextCreate(
		CurrentMemoryContext, "lshensemble rows", ALLOCSET_DEFAULT_SIZES);
	initStringInfo(&scan->scratch);
	return &scan->base;
}
