/*
 * stored.c
 *		A file in the catalog, opened to be read as it was sketched.
 */
#include "postgres.h"

#include "catalog/source/file/reread.h"
#include "catalog/source/file/stored.h"
#include "catalog/store/writer.h"
#include "compat.h"
#include "file/disk.h"
#include "file/encoding.h"
#include "format/format.h"
#include "profile/profiler.h"

/* What the catalog has under one name. */
typedef struct FileRows
{
	List *names; /* of its columns */
	Jsonb *details;
	char *state;
	const char *skipped;
} FileRows;

static void
take_row(TupleTableSlot *row, void *argument)
{
	FileRows *rows = argument;

	if (row->tts_isnull[0])
	{
		rows->skipped = row_text(row, 3);
		return;
	}
	if (rows->names == NIL)
	{
		rows->details =
			row->tts_isnull[1] ? NULL : DatumGetJsonbPCopy(row->tts_values[1]);
		rows->state = row_text(row, 2);
	}
	rows->names = lappend(rows->names, row_text(row, 0));
}

static void
read_rows(const Catalog *catalog, const char *name, FileRows *rows)
{
	CatalogQuery query = {
		.flags = QUERY_LOOKUP, .handler = take_row, .state = rows};

	query.sql = psprintf(
		"SELECT column_name, details, source_state, skipped FROM %s WHERE %s ORDER BY column_number",
		catalog->name,
		catalog_source_condition(catalog, &query, InvalidOid, name));
	query_run(&query);
}

compat_noreturn static void
refuse(const char *name, int code, const char *obstacle)
{
	ereport(ERROR,
			(errcode(code),
			 errmsg("file \"%s\" cannot be read again: %s", name, obstacle)));
}

StoredFile *
stored_file_find(Catalog *catalog, const char *name)
{
	StoredFile *file = palloc0(sizeof(StoredFile));
	FileRows rows = {.skipped = "it has no columns"};
	const char *obstacle;
	int code;

	file->name = pstrdup(name);
	read_rows(catalog, name, &rows);
	if (rows.names == NIL)
		ereport(ERROR, (errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
						errmsg("file \"%s\" was skipped: %s", file->name,
							   rows.skipped)));
	if ((obstacle = file_obstacle(file->name, rows.state, &code)) != NULL)
		refuse(file->name, code, obstacle);

	file->state = rows.state;
	file->changed = file_staleness(file->name, rows.state) != STALE_NO ||
					!details_state_is_this_version(rows.state);
	file->options = details_read_options(rows.details, &file->encoding);
	file->column_count = list_length(rows.names);
	file->columns = details_read_columns(rows.details, file->column_count);
	if (file->columns == NULL)
		refuse(file->name, ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
			   "its rows in the catalog are not as they were written");
	for (int i = 0; i < file->column_count; i++)
		file->columns[i].name = list_nth(rows.names, i);
	return file;
}

/* Is the part the file that is wanted, or one that it is inside? */
static bool
leads_to(const char *part, void *wanted)
{
	size_t length = strlen(part);
	const char *name = wanted;

	return strncmp(part, name, length) == 0 &&
		   (name[length] == '\0' || name[length] == '/');
}

/* The parts are in order of name, so the last has the longest. */
static const FormatPart *
next_part(const FormatContent *content, char *name)
{
	for (int i = content->part_count - 1; i >= 0; i--)
	{
		if (leads_to(content->parts[i].name, name))
			return &content->parts[i];
	}
	return NULL;
}

static void
profile_again(StoredFile *file)
{
	const CellTable *cells = profile_rows(
		&file->table->rows, &file->options.format.cells, &file->table->notes);

	file->column_count = cells->column_count;
	file->columns = palloc(cells->column_count * sizeof(StoredColumn));
	for (int i = 0; i < cells->column_count; i++)
	{
		const CellColumn *column = &cells->columns[i];

		file->columns[i] =
			(StoredColumn){file_to_server(column->name), column->reading,
						   cell_column_type(column)};
	}
}

void
stored_file_open(StoredFile *file)
{
	DiskEntry entry = disk_locate(file->name);
	FormatPart *top = palloc(sizeof(FormatPart));
	const FormatPart *part = top;

	file->input = disk_open(entry.path, false);
	file->changed =
		!details_state_has(file->state, disk_state(&file->input)) ||
		!details_state_is_this_version(file->state);
	*top = format_file(entry.name, file->input);

	/* Detecting it again would take a pass over the file. */
	if (!file->changed)
		file->options.format.encoding = file->encoding;
	while (part != NULL)
	{
		FormatContent *content =
			format_open(part, &file->options.format, leads_to, file->name);

		file->contents = lcons(content, file->contents);
		if (strcmp(part->name, file->name) == 0)
			file->table = content->table;
		part = next_part(content, file->name);
	}
	if (file->table == NULL)
		refuse(file->name, ERRCODE_UNDEFINED_FILE,
			   psprintf("\"%s\" no longer holds it", entry.name));
	if (file->changed)
		profile_again(file);
}

void
stored_file_close(StoredFile *file)
{
	ListCell *cell;

	foreach(cell, file->contents)
		format_close(lfirst(cell));
	disk_close(&file->input);
}

void
stored_file_refresh(StoredFile *file)
{
	if (!file->changed)
		return;
	stored_file_open(file);
	stored_file_close(file);
}
