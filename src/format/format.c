/*
 * format.c
 *		Opens a file of any format: as a table, or as more files.
 */
#include "postgres.h"

#include "file/convert.h"
#include "file/journal.h"
#include "file/path.h"
#include "format/csv/csv.h"
#include "format/csv/impostor.h"
#include "format/format.h"
#include "format/json/json.h"
#include "format/json/tokens.h"
#include "format/ods/ods.h"
#include "format/parquet/parquet.h"
#include "format/sqlite/database.h"
#include "format/xls/workbook.h"
#include "format/xlsx/workbook.h"

static const char *const table_extensions[] = {"csv",  "tsv",	  "psv", "tab",
											   "json", "geojson", "xls"};
static const char *const line_extensions[] = {"jsonl", "ndjson", "geojsonl",
											  "geojsons", "jsonseq"};
static const char *const workbook_extensions[] = {"xlsx", "xlsm", "ods"};
static const char *const database_extensions[] = {"sqlite", "sqlite3", "db",
												  "db3", "gpkg"};
static const char *const packed_extensions[] = {
	"zip", "tar", "tgz", "tbz2", "txz", "tzst", "gz", "bz2", "xz", "zst"};

#define IS_AMONG(text, words) cell_is_among(text, words, lengthof(words))

typedef struct MemberFilter
{
	const FormatPart *archive;
	FormatFilter wants;
	void *argument;
} MemberFilter;

FormatPart
format_file(char *name, FileInput content)
{
	FormatPart part = {.name = name,
					   .wanted = true,
					   .content = content,
					   .budget = palloc0(sizeof(UnpackBudget))};

	part.budget->file_size = content.size;
	return part;
}

/*
 * macOS puts a ._NAME beside each file, Excel a ~$NAME beside an open one, and
 * Windows a Thumbs.db among pictures.
 */
bool
format_is_known(const char *name)
{
	const char *slash = strrchr(name, '/');
	const char *base = slash != NULL ? slash + 1 : name;
	const char *extension = file_extension(base);

	return strncmp(base, "._", 2) != 0 && strncmp(base, "~$", 2) != 0 &&
		   pg_strcasecmp(base, "Thumbs.db") != 0 &&
		   (IS_AMONG(extension, table_extensions) ||
			IS_AMONG(extension, line_extensions) ||
			IS_AMONG(extension, workbook_extensions) ||
			IS_AMONG(extension, database_extensions) ||
			IS_AMONG(extension, packed_extensions) ||
			file_kind_by_name(base) != NULL);
}

FormatTable *
format_open_csv(const FileInput *input, const FormatOptions *options)
{
	csv_refuse_binary_formats(input);
	return csv_open_table(file_open_text(input, options->encoding), options);
}

static FormatTable *
open_text(const char *name, const FileInput *input,
		  const FormatOptions *options)
{
	const FileText *text = file_open_text(input, options->encoding);
	const char *extension = file_extension(name);
	bool lines = IS_AMONG(extension, line_extensions) ||
				 text->head.data[0] == JSON_RECORD_SEPARATOR;

	if (strstr(extension, "json") != NULL ||
		(options->delimiter == OPTION_GUESS &&
		 csv_looks_like_json(text->head.data)))
		return json_open_table(text, lines);
	return csv_open_table(text, options);
}

static bool
is_workbook_part(const char *name)
{
	return xlsx_is_usual_part(name) || ods_is_part(name);
}

static bool
may_be_workbook_part(const char *name, void *argument)
{
	return xlsx_may_be_part(name);
}

/* The name of the database whose log or journal this may be; or NULL. */
static char *
database_of(const char *name)
{
	const char *suffix = strrchr(name, '-');

	return suffix != NULL && (strcmp(suffix, JOURNAL_LOG_SUFFIX) == 0 ||
							  strcmp(suffix, JOURNAL_SUFFIX) == 0)
			   ? pnstrdup(name, suffix - name)
			   : NULL;
}

static bool
wants_member(const char *name, void *argument)
{
	const MemberFilter *filter = argument;
	char *own = path_to_name(name);
	char *whole = psprintf("%s/%s", filter->archive->name, own);
	char *database = database_of(whole);
	bool wanted;

	budget_add_name(filter->archive->budget, whole);
	wanted = is_workbook_part(name) ||
			 filter->wants(whole, filter->argument) ||
			 (database != NULL && filter->wants(database, filter->argument));
	pfree(own);
	pfree(whole);
	return wanted;
}

static FormatPart *
add_part(FormatContent *content, const FormatPart *parent, const char *name)
{
	FormatPart *part = &content->parts[content->part_count++];

	*part = (FormatPart){.name = psprintf("%s/%s", parent->name, name),
						 .wanted = true,
						 .has_namesake = parent->has_namesake,
						 .depth = parent->depth,
						 .budget = parent->budget};
	return part;
}

static int
compare_parts(const void *a, const void *b)
{
	const FormatPart *first = *(FormatPart *const *) a;
	const FormatPart *second = *(FormatPart *const *) b;
	int order = strcmp(first->name, second->name);

	return order != 0 ? order : first < second ? -1 : first > second;
}

/*
 * Of members of one name, the last stands, as it would if they were unpacked.
 */
static void
sort_parts(FormatContent *content)
{
	FormatPart **sorted = palloc(content->part_count * sizeof(FormatPart *));
	FormatPart *kept = palloc(content->part_count * sizeof(FormatPart));
	int count = 0;

	for (int i = 0; i < content->part_count; i++)
		sorted[i] = &content->parts[i];
	qsort(sorted, content->part_count, sizeof(FormatPart *), compare_parts);
	for (int i = 0; i < content->part_count; i++)
	{
		if (count > 0 && strcmp(kept[count - 1].name, sorted[i]->name) == 0)
		{
			sorted[i]->has_namesake = true;
			count--;
		}
		kept[count++] = *sorted[i];
	}
	pfree(sorted);
	pfree(content->parts);
	content->parts = kept;
	content->part_count = count;
}

static int
compare_with_part(const void *name, const void *part)
{
	return strcmp(name, ((const FormatPart *) part)->name);
}

/* A folder packed while a database was open has its log or journal. */
static void
attach_journals(const FormatContent *content)
{
	for (int i = 0; i < content->part_count; i++)
	{
		const FormatPart *part = &content->parts[i];
		const char *name = database_of(part->name);
		FormatPart *database =
			name != NULL ? bsearch(name, content->parts, content->part_count,
								   sizeof(FormatPart), compare_with_part)
						 : NULL;
		char head[sizeof(JOURNAL_MAGIC)] = "";

		if (database == NULL || !database->wanted || part->problem != NULL)
			continue;
		file_read(&part->content, 0, head, sizeof(head) - 1);
		if (strcmp(part->name + strlen(name), JOURNAL_LOG_SUFFIX) == 0)
			database->content.log = &part->content;
		else if (strcmp(head, JOURNAL_MAGIC) == 0)
			database->problem =
				"database was packed in the middle of a transaction; unpack it with its journal, and run a query in sqlite3";
	}
}

static void
list_tables(FormatContent *content, const FormatPart *parent)
{
	FormatBook *book = content->book;

	content->parts = palloc(book->count * sizeof(FormatPart));
	for (int i = 0; i < book->count; i++)
	{
		FormatPart *part =
			add_part(content, parent, file_to_server(book->names[i]));

		budget_add_name(parent->budget, part->name);
		part->book = book;
		part->table_index = i;
	}
}

static void
list_members(FormatContent *content, const FormatPart *parent,
			 const FileArchive *archive, const MemberFilter *filter)
{
	content->parts = palloc(archive->count * sizeof(FormatPart));
	for (int i = 0; i < archive->count; i++)
	{
		const ArchiveMember *member = &archive->members[i];
		FormatPart *part =
			add_part(content, parent, path_to_name(member->name));

		part->wanted =
			member->wanted && ((!is_workbook_part(member->name) &&
								database_of(part->name) == NULL) ||
							   filter->wants(part->name, filter->argument));
		part->problem = member->problem;
		part->content = member->content;
	}
}

/* The spool in which the packed bytes were, if any, is no longer needed. */
static void
replace_spool(FormatContent *content, FileSpool *spool)
{
	if (content->spool != NULL)
		file_spool_close(content->spool);
	content->spool = spool;
}

static void
refuse_kind(const FileKind *kind)
{
	ereport(ERROR, (errcode(ERRCODE_BAD_COPY_FILE_FORMAT),
					errmsg("file is %s, which cannot be read", kind->name),
					errhint("%s", kind->hint)));
}

/* Of the names that promise no text, only .xls is often given to some. */
static void
refuse_misnamed(const FormatPart *part, bool unpacked)
{
	const FileKind *named = file_kind_by_name(part->name);
	const char *extension = file_extension(part->name);

	if (part->content.size == 0)
		return;
	if (named != NULL)
		refuse_kind(named);
	if (IS_AMONG(extension, database_extensions))
		refuse_kind(
			&(FileKind){.name = "encrypted, damaged or no SQLite database",
						.hint = "Save its tables as SQLite or CSV."});
	if (IS_AMONG(extension, workbook_extensions) ||
		(!unpacked && IS_AMONG(extension, packed_extensions)))
	{
		csv_refuse_text_formats(
			&file_open_text(&part->content, PG_LATIN1)->head);
		file_refuse_damaged(
			IS_AMONG(extension, workbook_extensions) ? "workbook" : "archive",
			"it does not start like one");
	}
}

static void
open_archive(FormatContent *content, const FormatPart *part,
			 FilePacking packing, MemberFilter *filter)
{
	const FileKind *named = file_kind_by_name(part->name);
	FileArchive archive = archive_unpack(&part->content, packing, part->budget,
										 wants_member, filter);

	if (packing == PACKING_ZIP && xlsx_needs_more_parts(&archive))
	{
		file_spool_close(archive.spool);
		archive = archive_unpack(&part->content, packing, part->budget,
								 may_be_workbook_part, NULL);
	}
	replace_spool(content, archive.spool);
	if (packing == PACKING_ZIP)
		content->book = xlsx_open_workbook(&archive, part->budget);
	if (packing == PACKING_ZIP && content->book == NULL)
		content->book = ods_open_workbook(&archive, part->budget);
	if (content->book != NULL)
		return;
	if (named != NULL)
		refuse_kind(named);
	list_members(content, part, &archive, filter);
}

static void
open_container(FormatContent *content, const FormatPart *part,
			   FilePacking packing, MemberFilter *filter)
{
	if (packing == PACKING_SQLITE)
		content->book = sqlite_open_database(&part->content, part->budget);
	else if (packing != PACKING_COMPOUND)
		open_archive(content, part, packing, filter);
	else if ((content->book =
				  xls_open_workbook(&part->content, part->budget)) == NULL)
		refuse_kind(&(FileKind){
			.name =
				"a workbook with a password, one from before 1997 or another Office document",
			.hint = FILE_HINT_XLSX});
	if (content->book != NULL)
		list_tables(content, part);
	sort_parts(content);
	if (content->book == NULL)
		attach_journals(content);
}

static void
open_bytes(FormatContent *content, const FormatPart *given,
		   const FormatOptions *options, MemberFilter *filter)
{
	FormatPart *part = palloc(sizeof(FormatPart));
	const FileKind *kind;

	*part = *given;
	while ((kind = file_kind_by_content(&part->content)) != NULL)
	{
		if (kind->packing == PACKING_NONE)
			refuse_kind(kind);
		budget_check_depth(++part->depth);
		if (packing_has_members(kind->packing))
		{
			open_container(content, part, kind->packing, filter);
			return;
		}
		replace_spool(
			content,
			archive_decompress(&part->content, kind->packing, part->budget));
		part->content = file_spool_input(content->spool);
	}
	refuse_misnamed(part, part->depth > given->depth);
	content->table = open_text(part->name, &part->content, options);
}

static FormatTable *
open_book_table(const FormatPart *part, const FormatOptions *options)
{
	FormatTable *table =
		part->book->open_table(part->book, part->table_index, options);
	int prefix =
		(int) (strlen(part->name) -
			   strlen(file_to_server(part->book->names[part->table_index])));

	for (int i = 0; i < table->key_count; i++)
	{
		FormatKey *key = &table->keys[i];

		if (key->kind == FORMAT_KEY_FOREIGN)
			key->target_part = psprintf("%.*s%s", prefix, part->name,
										file_to_server(key->target));
	}
	return table;
}

FormatContent *
format_open(const FormatPart *part, const FormatOptions *options,
			FormatFilter wants, void *argument)
{
	FormatContent *content = palloc0(sizeof(FormatContent));
	MemberFilter filter = {part, wants, argument};

	if (part->problem != NULL)
		ereport(ERROR, (errcode(ERRCODE_BAD_COPY_FILE_FORMAT),
						errmsg("%s", part->problem)));
	if (part->book != NULL)
		content->table = open_book_table(part, options);
	else if (part->content.is_converted || part->content.folder != NULL)
		content->table = parquet_open_table(&part->content);

	else
		open_bytes(content, part, options, &filter);

	if (content->table != NULL && part->has_namesake)
		file_note(
			&content->table->notes, NOTE_WARNING,
			"an earlier member of the archive has the same name, and was left out; unpack that under another name to read it");
	return content;
}

void
format_close(FormatContent *content)
{
	if (content->table != NULL && content->table->spool != NULL)
		file_spool_close(content->table->spool);
	if (content->book != NULL)
		content->book->close(content->book);
	replace_spool(content, NULL);
}
