/*
 * scan.c
 *		The rows of a file, one at a time.
 */
#include "postgres.h"

#include "catalog/pg_collation.h"
#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "catalog/source/file/scan.h"
#include "catalog/source/file/stored.h"
#include "compat.h"
#include "file/convert.h"

typedef struct FileScan
{
	RowScan base;
	MemoryContext context;
	StoredFile *file;
	const CellRow *row;
	StringInfoData scratch;
	bool gives_cells;
	bool converts; /* the database is not in UTF-8 */
	bool has_stand_ins;
} FileScan;

CellType
file_cell_type(const SourceShape *shape, int place, bool clean)
{
	Oid type = clean ? shape->columns[place].type : TEXTOID;

	return (CellType){type, -1,
					  type == TEXTOID ? DEFAULT_COLLATION_OID : InvalidOid};
}

static bool
next_row(RowScan *base)
{
	FileScan *scan = (FileScan *) base;
	RowSource *rows = &scan->file->table->rows;
	MemoryContext caller = MemoryContextSwitchTo(scan->context);

	CHECK_FOR_INTERRUPTS();
	scan->row = rows->next(rows);
	MemoryContextSwitchTo(caller);
	return scan->row != NULL;
}

static NumberUnit
unit_of(Cell cell)
{
	CellNumber number;

	return cell_parse_number(cell, &number) ? number_unit_meant(number.unit)
											: 0;
}

static KeyText
key_at(RowScan *base, int place)
{
	FileScan *scan = (FileScan *) base;
	Cell cell;

	if (place >= scan->row->count)
		return (KeyText){0};
	cell = cell_canonical(scan->row->cells[place],
						  &scan->file->columns[place].reading,
						  &scan->file->options.format.cells, &scan->scratch);
	if (cell.length == 0)
		return (KeyText){0};
	if (cell.text != scan->scratch.data)
		return key_text(cell.text, cell.length);
	return (KeyText){pnstrdup(cell.text, cell.length), cell.length,
					 scan->file->columns[place].reading.kind == CELL_NUMBER
						 ? unit_of(scan->row->cells[place])
						 : 0};
}

static Datum
text_of(FileScan *scan, const char *utf8, int length)
{
	const char *text;

	if (!scan->converts)
		return PointerGetDatum(cstring_to_text_with_len(utf8, length));
	text = file_to_server(utf8);
	scan->has_stand_ins |=
		strstr(text, "U+") != NULL && strstr(utf8, "U+") == NULL;
	return CStringGetTextDatum(text);
}

static NullableDatum
clean_cell_at(FileScan *scan, int place)
{
	KeyText key = key_at(&scan->base, place);
	Oid type = scan->file->columns[place].type;
	Oid input;
	Oid parameter;

	if (key.text == NULL)
		return (NullableDatum){.isnull = true};
	if (type == TEXTOID)
		return (NullableDatum){text_of(scan, key.text, key.length), false};
	getTypeInputInfo(type, &input, &parameter);
	return (NullableDatum){OidInputFunctionCall(input,
												unconstify(char *, key.text),
												parameter, -1),
						   false};
}

static NullableDatum
cell_at(RowScan *base, int place, bool clean)
{
	FileScan *scan = (FileScan *) base;
	Cell cell;

	if (clean)
		return clean_cell_at(scan, place);
	if (place >= scan->row->count)
		return (NullableDatum){.isnull = true};
	cell = scan->row->written[place];
	if (cell.length == 0 && cell.stated != STATED_STRING)
		return (NullableDatum){.isnull = true};
	return (NullableDatum){text_of(scan, cell.text, cell.length), false};
}

static void
end_scan(RowScan *base)
{
	FileScan *scan = (FileScan *) base;
	RowSource *rows = &scan->file->table->rows;
	MemoryContext caller = MemoryContextSwitchTo(scan->context);
	const char *name = file_for_client(scan->file->name);

	rows->end(rows, NULL);
	stored_file_close(scan->file);
	MemoryContextSwitchTo(caller);
	if (scan->file->changed && scan->gives_cells)
		ereport(
			NOTICE,
			(errmsg(
				"file \"%s\" has changed since it was sketched, and was read as it is now",
				name)));
	if (scan->has_stand_ins)
		ereport(
			WARNING,
			(errmsg(
				 "file \"%s\" has characters that the database's encoding lacks",
				 name),
			 errdetail("Each was read as its number, such as U+20AC.")));
}

static bool
has_shape(const StoredFile *file, const SourceShape *shape)
{
	if (file->column_count != shape->column_count)
		return false;
	for (int i = 0; i < file->column_count; i++)
		if (file->columns[i].type != shape->columns[i].type ||
			strcmp(file->columns[i].name, shape->columns[i].name) != 0)
			return false;
	return true;
}

RowScan *
file_scan(const SourceShape *shape, const ScanNeeds *needs)
{
	FileScan *scan = palloc(sizeof(FileScan));
	int pin = query_pin();

	*scan =
		(FileScan){.base = {next_row, cell_at, key_at, end_scan},
				   .context = CurrentMemoryContext,
				   .file = stored_file_find(shape->catalog, shape->id.path),
				   .gives_cells = !bms_is_empty(needs->cells),
				   .converts = GetDatabaseEncoding() != PG_UTF8};
	query_unpin(pin);
	initStringInfo(&scan->scratch);
	stored_file_open(scan->file);
	if (!has_shape(scan->file, shape))
		ereport(
			ERROR,
			(errcode(ERRCODE_OBJECT_IN_USE),
			 errmsg(
				 "the columns of file \"%s\" changed while it was being read",
				 shape->name),
			 errhint("Try again once it is written.")));
	scan->file->table->rows.start(&scan->file->table->rows);
	return &scan->base;
}
