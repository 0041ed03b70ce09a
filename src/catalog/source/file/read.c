/*
 * read.c
 *		read_file and read_cells: the rows of a file in the catalog, as key
 *		text or as written.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "parser/parse_coerce.h"
#include "utils/builtins.h"
#include "utils/date.h"
#include "utils/datetime.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "catalog/source/file/reread.h"
#include "catalog/source/file/stored.h"
#include "catalog/source/name.h"
#include "compat.h"
#include "file/encoding.h"

PG_FUNCTION_INFO_V1(lshensemble_read_file);
PG_FUNCTION_INFO_V1(lshensemble_read_cells);

/* A column that the caller asks for. */
typedef struct AskedColumn
{
	int index; /* in the file */
	const StoredColumn *column;
	Oid type;
	int32 typmod;
	bool is_domain;
	bool is_string;		/* and so can be empty */
	bool has_iso_dates; /* and nothing else */
	bool in_utc;		/* its input function must be told the zone */
	FmgrInfo input;
	Oid parameter;
} AskedColumn;

typedef struct FileReader
{
	StoredFile *file;
	bool as_written;
	const char *shown_name;
	int count;
	AskedColumn *targets;
	bool converts; /* the database is not in UTF-8 */
	bool has_stand_ins;
	StringInfoData scratch;

	/* For an error: the cell that is being converted, or NULL. */
	const AskedColumn *target;
	int64 line;
} FileReader;

/* Ways to name a column, from the surest. */
typedef enum Likeness
{
	LIKE_EXACTLY,
	LIKE_IDENTIFIER,
	LIKE_START, /* SQL has cut the name short */
	LIKE_IN_ANY_CASE,
	LIKENESSES
} Likeness;

static bool
is_like(const char *asked, const char *name, int number, Likeness likeness)
{
	int length = (int) strlen(name);

	switch (likeness)
	{
		case LIKE_EXACTLY:
			return strcmp(asked, name) == 0;
		case LIKE_IDENTIFIER:
			return length >= NAMEDATALEN &&
				   strncmp(asked, name, NAMEDATALEN / 2) == 0 &&
				   strcmp(asked, file_column_identifier(name, number)) == 0;
		default:
			length = pg_mbcliplen(name, length, NAMEDATALEN - 1);
			return (int) strlen(asked) == length &&
				   (likeness == LIKE_START ? strncmp : pg_strncasecmp)(
					   asked, name, length) == 0;
	}
}

static char *
list_columns(const StoredFile *file)
{
	StringInfoData names;

	initStringInfo(&names);
	for (int i = 0; i < file->column_count && names.len < BLCKSZ; i++)
		appendStringInfo(&names, "%s%s", i > 0 ? ", " : "",
						 quote_identifier(file_column_identifier(
							 file->columns[i].name, i + 1)));
	return names.data;
}

static int
find_column(const StoredFile *file, const char *asked)
{
	for (Likeness likeness = 0; likeness < LIKENESSES; likeness++)
	{
		int found = -1;

		CHECK_FOR_INTERRUPTS();
		for (int i = 0; i < file->column_count; i++)
		{
			if (!is_like(asked, file->columns[i].name, i + 1, likeness))
				continue;
			if (found >= 0)
				ereport(
					ERROR,
					(errcode(ERRCODE_AMBIGUOUS_COLUMN),
					 errmsg("file \"%s\" has more than one column like \"%s\"",
							file->name, asked),
					 errhint("Its columns are %s.", list_columns(file))));
			found = i;
		}
		if (found >= 0)
			return found;
	}
	ereport(ERROR,
			(errcode(ERRCODE_UNDEFINED_COLUMN),
			 errmsg("file \"%s\" has no column \"%s\"", file->name, asked),
			 errhint("Its columns are %s.", list_columns(file))));
	pg_unreachable();
}

static void
prepare_targets(FileReader *reader, TupleDesc row)
{
	reader->count = row->natts;
	reader->targets = palloc(row->natts * sizeof(AskedColumn));
	for (int i = 0; i < row->natts; i++)
	{
		Form_pg_attribute attribute = TupleDescAttr(row, i);
		AskedColumn *target = &reader->targets[i];
		Oid base = getBaseType(attribute->atttypid);
		Oid input;

		target->index = find_column(reader->file, NameStr(attribute->attname));
		target->column = &reader->file->columns[target->index];
		target->type = attribute->atttypid;
		target->typmod = attribute->atttypmod;
		target->is_domain = base != target->type;
		target->is_string = TypeCategory(base) == TYPCATEGORY_STRING;
		target->has_iso_dates =
			!reader->as_written && target->column->type == DATEOID;
		target->in_utc = !reader->as_written && base == TIMESTAMPTZOID &&
						 target->column->reading.kind == CELL_DATE;
		getTypeInputInfo(target->type, &input, &target->parameter);
		fmgr_info(input, &target->input);
	}
}

static int
digits_at(const char *text, int count)
{
	int value = 0;

	for (int i = 0; i < count; i++)
		value = value * 10 + (text[i] - '0');
	return value;
}

/* The commonest types are spared their input functions. */
static Datum
to_datum(AskedColumn *target, Cell cell)
{
	int64 count;

	if (target->type == INT8OID && cell_is_count(cell, &count))
		return Int64GetDatum(count);
	if (target->type == INT4OID && cell_is_count(cell, &count) &&
		count <= PG_INT32_MAX)
		return Int32GetDatum((int32) count);
	if (target->type == TEXTOID)
		return PointerGetDatum(
			cstring_to_text_with_len(cell.text, cell.length));
	if (target->type == DATEOID && target->has_iso_dates &&
		cell.length == (int) strlen("2024-01-25"))
		return DateADTGetDatum(date2j(digits_at(cell.text, 4),
									  digits_at(cell.text + 5, 2),
									  digits_at(cell.text + 8, 2)) -
							   POSTGRES_EPOCH_JDATE);
	return InputFunctionCall(&target->input,
							 target->in_utc ? psprintf("%s UTC", cell.text)
											: cell.text,
							 target->parameter, target->typmod);
}

static Cell
to_server(FileReader *reader, Cell cell)
{
	char *text = (char *) file_to_server(cell.text);

	reader->has_stand_ins |=
		strstr(text, "U+") != NULL && strstr(cell.text, "U+") == NULL;
	return cell_of(text, (int) strlen(text));
}

static void
convert_row(FileReader *reader, const CellRow *row, Datum *values, bool *nulls)
{
	const CellOptions *options = &reader->file->options.format.cells;

	reader->line = row->line;
	for (int i = 0; i < reader->count; i++)
	{
		AskedColumn *target = &reader->targets[i];
		Cell cell = cell_of("", 0);

		reader->target = target;
		if (target->index < row->count && reader->as_written)
			cell = row->written[target->index];
		else if (target->index < row->count)
			cell = cell_canonical(row->cells[target->index],
								  &target->column->reading, options,
								  &reader->scratch);
		if (reader->converts && !cell_is_ascii(cell))
			cell = to_server(reader, cell);
		nulls[i] = cell.length == 0 &&
				   !(reader->as_written && cell.stated == STATED_STRING &&
					 target->is_string);
		if (!nulls[i])
			values[i] = to_datum(target, cell);
		else if (target->is_domain)
			InputFunctionCall(&target->input, NULL, target->parameter,
							  target->typmod);
	}
	reader->target = NULL;
}

static void
return_rows(FileReader *reader, const ReturnSetInfo *result)
{
	MemoryContext scan = CurrentMemoryContext;
	MemoryContext each =
		AllocSetContextCreate(scan, "lshensemble row", ALLOCSET_DEFAULT_SIZES);
	RowSource *source = &reader->file->table->rows;
	Datum *values = palloc0(reader->count * sizeof(Datum));
	bool *nulls = palloc(reader->count * sizeof(bool));
	const CellRow *row;

	initStringInfo(&reader->scratch);
	source->start(source);
	while ((row = source->next(source)) != NULL)
	{
		MemoryContextSwitchTo(each);
		convert_row(reader, row, values, nulls);
		tuplestore_putvalues(result->setResult, result->setDesc, values,
							 nulls);
		MemoryContextSwitchTo(scan);
		MemoryContextReset(each);
	}
	source->end(source, NULL);
}

static void
name_the_place(void *argument)
{
	const FileReader *reader = argument;

	if (reader->target == NULL)
		errcontext("file \"%s\"", reader->shown_name);
	else
		errcontext("file \"%s\", line %lld, column \"%s\"", reader->shown_name,
				   (long long) reader->line, reader->target->column->name);
}

/*
 * The executor frees the result's description, which is its own till copied.
 */
static void
begin_result(FunctionCallInfo fcinfo)
{
	ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;
	MemoryContext caller;

	InitMaterializedSRF(fcinfo, 0);
	caller = MemoryContextSwitchTo(result->econtext->ecxt_per_query_memory);
	result->setDesc = CreateTupleDescCopy(result->setDesc);
	MemoryContextSwitchTo(caller);
}

static Datum
read_rows(FunctionCallInfo fcinfo, bool as_written)
{
	Catalog *catalog = catalog_find(text_to_cstring(PG_GETARG_TEXT_PP(1)));
	const char *routine = as_written ? "read_cells" : "read_file";
	int pin = query_pin();
	FileReader reader = {
		.file = stored_file_find(
			catalog,
			file_full_name(catalog, text_to_cstring(PG_GETARG_TEXT_PP(0)))),
		.as_written = as_written,
		.converts = GetDatabaseEncoding() != PG_UTF8};
	ErrorContextCallback context = {.previous = error_context_stack,
									.callback = name_the_place,
									.arg = &reader};
	ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;

	query_unpin(pin);
	if (get_call_result_type(fcinfo, NULL, NULL) != TYPEFUNC_COMPOSITE)
		ereport(ERROR, (errcode(ERRCODE_SYNTAX_ERROR),
						errmsg("%s needs a list of columns", routine),
						errhint("Write FROM %s(...) AS t(name type, ...).",
								routine)));
	begin_result(fcinfo);
	reader.shown_name = file_for_client(reader.file->name);

	error_context_stack = &context;
	stored_file_open(reader.file);
	prepare_targets(&reader, result->setDesc);
	return_rows(&reader, result);
	stored_file_close(reader.file);
	error_context_stack = context.previous;

	if (!details_state_is_this_version(reader.file->state))
		ereport(
			NOTICE,
			(errmsg(
				"file \"%s\" was sketched by another release, and was read afresh",
				reader.shown_name)));
	else if (reader.file->changed)
		ereport(
			NOTICE,
			(errmsg(
				"file \"%s\" has changed since it was sketched, and was read as it is now",
				reader.shown_name)));
	if (reader.has_stand_ins)
		ereport(
			WARNING,
			(errmsg(
				 "file \"%s\" has characters that the database's encoding lacks",
				 reader.shown_name),
			 errdetail("Each was read as its number, such as U+20AC.")));
	return (Datum) 0;
}

Datum
lshensemble_read_file(PG_FUNCTION_ARGS)
{
	return read_rows(fcinfo, false);
}

Datum
lshensemble_read_cells(PG_FUNCTION_ARGS)
{
	return read_rows(fcinfo, true);
}
