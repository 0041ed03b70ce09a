/*
 * sketch.c
 *		Sketches a file into the catalog, with every table that is inside it.
 */
#include "postgres.h"

#include "catalog/pg_collation.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "catalog/source/file/details.h"
#include "catalog/source/file/notes.h"
#include "catalog/source/file/sketch.h"
#include "catalog/store/writer.h"
#include "file/encoding.h"
#include "profile/profiler.h"

#define SHORT_NAME_BYTES 2000

typedef struct PartJob
{
	FileRun *run;
	const FormatPart *part;
} PartJob;

typedef struct SkipJob
{
	const Catalog *catalog;
	SourceProfile source;
	SourceNotes notes;
	bool keeps_columns;
} SkipJob;

bool
file_run_matches(const FileRun *run, const char *name)
{
	text *rest = cstring_to_text(name + run->pattern_offset);
	bool matches = DatumGetBool(DirectFunctionCall2Coll(
		texticregexeq, DEFAULT_COLLATION_OID, PointerGetDatum(rest),
		PointerGetDatum(run->pattern)));

	pfree(rest);
	return matches;
}

static bool
wants_member(const char *name, void *argument)
{
	const FileRun *run = argument;

	return format_is_known(name) ||
		   (run->pattern != NULL && file_run_matches(run, name));
}

bool
file_error_is_in_content(const ErrorData *error)
{
	int category = ERRCODE_TO_CATEGORY(error->sqlerrcode);

	return category == ERRCODE_DATA_EXCEPTION ||
		   category == ERRCODE_PROGRAM_LIMIT_EXCEEDED;
}

static void
write_skip(void *argument)
{
	SkipJob *job = argument;
	CatalogQuery query = {.flags = QUERY_VOLATILE | QUERY_LOOKUP};

	if (!job->keeps_columns)
		catalog_forget(job->catalog, InvalidOid, job->source.name);
	else
	{
		query.sql =
			psprintf("DELETE FROM %s WHERE %s AND column_name IS NULL",
					 job->catalog->name,
					 catalog_source_condition(job->catalog, &query, InvalidOid,
											  job->source.name));
		query_run(&query);
	}
	catalog_append(job->catalog, &job->source, &job->notes);
}

/* For a name that is too long for the catalog's index. */
static char *
shortened(const char *name)
{
	int length = (int) strlen(name);

	return psprintf(
		"%.*s...%s", pg_mbcliplen(name, length, SHORT_NAME_BYTES / 2), name,
		name + pg_mbcliplen(name, length, length - SHORT_NAME_BYTES / 2));
}

static void
store_skip(FileRun *run, const char *name, const char *reason,
		   const char *cause, bool retry)
{
	SkipJob job = {
		.catalog = run->catalog,
		.source.name = name,
		.notes = {.state = retry && run->state != NULL ? STATE_TO_RETRY
													   : run->state,
				  .skipped = reason,
				  .cause = cause,
				  .details = details_write(NULL, NULL, 0, &run->options,
										   run->container)},
		.keeps_columns = retry};
	ErrorData *error;

	error = query_attempt(write_skip, &job, ATTEMPT_KEEP);
	if (error != NULL)
	{
		if (strlen(name) <= SHORT_NAME_BYTES)
			ReThrowError(error);
		job.source.name = shortened(name);
		job.notes.skipped = job.notes.cause =
			"its name is too long for the catalog";
		write_skip(&job);
	}
	run->tally.skipped++;
}

static void
warn_of_skip(const char *name, const char *reason)
{
	const char *message =
		file_for_client(psprintf("skipped \"%s\": %s", name, reason));

	ereport(WARNING, (errmsg("%s", message)));
}

void
file_run_skip(FileRun *run, const char *name, const char *reason, bool retry)
{
	store_skip(run, name, reason, reason, retry);
	warn_of_skip(name, reason);
}

void
file_run_skip_for(FileRun *run, const char *name, const ErrorData *error)
{
	const char *reason = error->hint != NULL
							 ? psprintf("%s. %s", error->message, error->hint)
							 : error->message;

	store_skip(run, name, reason, error->message_id,
			   !file_error_is_in_content(error));
	warn_of_skip(name, reason);
}

/* For a column without values, by SQLite's rules for the name of a type. */
static ValueKind
kind_of_type(const char *type)
{
	static const struct
	{
		const char *word;
		ValueKind kind;
	} kinds[] = {{"int", KIND_INTEGER},	  {"bool", KIND_BOOLEAN},
				 {"date", KIND_DATETIME}, {"time", KIND_DATETIME},
				 {"uuid", KIND_UUID},	  {"real", KIND_NUMBER},
				 {"floa", KIND_NUMBER},	  {"doub", KIND_NUMBER},
				 {"num", KIND_NUMBER},	  {"dec", KIND_NUMBER}};

	for (size_t i = 0; type != NULL && i < lengthof(kinds); i++)
	{
		if (strcasestr(type, kinds[i].word) != NULL)
			return kinds[i].kind;
	}
	return KIND_TEXT;
}

/* Keys of several columns, and foreign ones, are in the details. */
static void
apply_declarations(SourceProfile *source, const FormatTable *table)
{
	for (int i = 0; table->types != NULL && i < source->column_count; i++)
	{
		if (source->columns[i].summary == NULL)
			source->columns[i].kind = kind_of_type(table->types[i]);
	}
	for (int i = 0; i < table->key_count; i++)
	{
		const FormatKey *key = &table->keys[i];
		ColumnProfile *column = &source->columns[key->columns[0]];

		if (key->count == 1 && key->kind != FORMAT_KEY_FOREIGN &&
			column->key == KEY_NONE)
			column->key =
				key->kind == FORMAT_KEY_PRIMARY ? KEY_PRIMARY : KEY_UNIQUE;
	}
	source->has_primary_key =
		table->key_count > 0 && table->keys[0].kind == FORMAT_KEY_PRIMARY;
}

static void
store_table(FileRun *run, const char *name, const FormatTable *table,
			const CellTable *cells)
{
	SourceProfile source = {
		.name = name,
		.is_untyped = table->types == NULL,
		.row_count = cells->row_count,
		.column_count = cells->column_count,
		.columns = palloc0(cells->column_count * sizeof(ColumnProfile))};
	Jsonb *unremarkable = NULL;

	for (int i = 0; i < cells->column_count; i++)
	{
		const CellColumn *column = &cells->columns[i];
		bool shares = i > 0 && column->notes.first == NULL;

		CHECK_FOR_INTERRUPTS();
		source.columns[i] = (ColumnProfile){
			.name = file_to_server(column->name),
			.kind = cell_column_kind(column),
			.summary = column->summary,
			.details = shares && unremarkable != NULL
						   ? unremarkable
						   : details_write(table, cells, i, &run->options,
										   run->container)};
		if (shares)
			unremarkable = source.columns[i].details;
	}
	apply_declarations(&source, table);
	profile_source(&source);
	catalog_replace(run->catalog, &source,
					&(SourceNotes){.state = run->state});
	run->tally.sketched++;
	run->tally.columns += cells->column_count;
}

static void
sketch_table(FileRun *run, const FormatPart *part, FormatTable *table)
{
	const CellTable *cells =
		profile_rows(&table->rows, &run->options.format.cells, &table->notes);

	/* Many workbooks have sheets that nobody used. */
	if (cells->column_count == 0 && part->book != NULL)
		store_skip(run, part->name, "sheet is empty", "sheet is empty", false);
	else if (cells->column_count == 0)
		file_run_skip(run, part->name, "file is empty", false);
	else
		store_table(run, part->name, table, cells);

	notes_raise(&table->notes, part->name, run->quiet);
	for (int i = 0; i < cells->column_count; i++)
		notes_raise(&cells->columns[i].notes, part->name, run->quiet);
}

static void
sketch_part(void *argument)
{
	const PartJob *job = argument;

	file_run_sketch(job->run, job->part);
}

static void
try_part(FileRun *run, const FormatPart *part)
{
	MemoryContext own = AllocSetContextCreate(
		CurrentMemoryContext, "lshensemble part", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(own);
	FileTally before = run->tally;
	ErrorData *error =
		query_attempt(sketch_part, &(PartJob){run, part}, ATTEMPT_KEEP);

	if (error != NULL)
	{
		run->tally = before;
		file_run_skip_for(run, part->name, error);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(own);
}

void
file_run_sketch(FileRun *run, const FormatPart *file)
{
	FormatContent *content =
		format_open(file, &run->options.format, wants_member, run);
	int tried = 0;

	for (int i = 0; i < content->part_count; i++)
	{
		const FormatPart *part = &content->parts[i];

		CHECK_FOR_INTERRUPTS();
		if (part->wanted)
			try_part(run, part);
		else
			unread_count(&run->unread, part->name);
		tried += part->wanted;
	}
	if (content->table != NULL)
		sketch_table(run, file, content->table);
	else if (tried == 0)
		file_run_skip(run, file->name,
					  "it holds no file of a kind that is read", false);
	format_close(content);
}

void
file_run_compare_normalize(const FileRun *run, const char *name)
{
	bool normalize = run->options.format.cells.normalize;
	CatalogQuery query = {.flags = QUERY_VOLATILE |
								   (name != NULL ? QUERY_LOOKUP : 0)};
	const char *other;

	query.sql = psprintf(
		"SELECT table_name FROM (SELECT table_name, details FROM %s "
		"WHERE relation IS NULL AND column_number = 1 AND table_name IS DISTINCT FROM $1 AND NOT coalesce(details ->> 'in' = $1, false) %s) files "
		"WHERE coalesce(details #> '{file,options}' ? 'normalize', false) <> $2 LIMIT 1",
		run->catalog->name, name != NULL ? "LIMIT 1" : "");
	query_add_text(&query, name);
	query_add(&query, BOOLOID, BoolGetDatum(normalize));
	other = run->tally.sketched > 0 ? query_text(&query) : NULL;
	if (other == NULL)
		return;
	other = file_for_client(other);
	ereport(
		WARNING,
		(errmsg(
			 "file \"%s\" was sketched %s \"normalize\", so its text will match little of what was just sketched",
			 other, normalize ? "without" : "with"),
		 errhint("Give all the files of a catalog the same \"normalize\".")));
}
