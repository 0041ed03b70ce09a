/*
 * directory.c
 *		sketch_directory and sketch_files: bringing a catalog up to date with
 *		files on the server.
 */
#include "postgres.h"

#include "utils/builtins.h"
#include "utils/timestamp.h"

#include "catalog/source/file/details.h"
#include "catalog/source/file/plan.h"
#include "catalog/store/arguments.h"
#include "catalog/store/run.h"
#include "catalog/store/writer.h"
#include "compat.h"
#include "file/encoding.h"
#include "file/path.h"

PG_FUNCTION_INFO_V1(lshensemble_sketch_directory);
PG_FUNCTION_INFO_V1(lshensemble_sketch_files);

#define PROGRESS_MILLISECONDS 1000

enum
{
	ARG_PATH,
	ARG_CATALOG,
	ARG_PATTERN,
	ARG_COMMIT_EACH,
	ARG_OPTIONS
};

typedef struct FileJob
{
	FileRun *run;
	const PlannedFile *file;
} FileJob;

/* Its rows under its own name are replaced, unless it now has parts. */
static void
forget_known(const FileJob *job)
{
	ListCell *cell;

	foreach(cell, job->file->known)
		catalog_forget(job->run->catalog, InvalidOid, lfirst(cell));
}

static void
read_from_disk(void *argument)
{
	const FileJob *job = argument;
	const DiskEntry *entry = job->file->entry;
	FormatPart file = format_file(entry->name, disk_open(entry->path, true));

	job->run->state =
		details_state(disk_state(&file.content), &job->run->options);
	forget_known(job);
	file_run_sketch(job->run, &file);
	disk_close(&file.content);
}

static void
try_file(FileRun *run, const PlannedFile *file)
{
	FileJob job = {run, file};
	FileTally before = run->tally;
	ErrorData *error;

	run->options = *file->options;
	run->state = STATE_TO_RETRY;
	if (file->entry->problem != NULL)
	{
		file_run_skip(run, file->entry->name, file->entry->problem, true);
		return;
	}
	error = query_attempt(read_from_disk, &job, ATTEMPT_KEEP);
	if (error == NULL)
		return;

	run->tally = before;
	if (file_error_is_in_content(error))
		forget_known(&job);
	file_run_skip_for(run, file->entry->name, error);
}

static void
tell_progress(const DirectoryPlan *plan, int place, TimestampTz *told_at)
{
	const PlannedFile *file = list_nth(plan->due, place);
	const char *name;

	if (place > 0 &&
		!TimestampDifferenceExceeds(*told_at, GetCurrentTimestamp(),
									PROGRESS_MILLISECONDS))
		return;
	name = file_for_client(file->entry->name);
	ereport(NOTICE, (errmsg("reading file %d of %d: %s", place + 1,
							list_length(plan->due), name)));
	*told_at = GetCurrentTimestamp();
}

/* `pattern` and `options` may be NULL. */
static void
sketch_paths(FunctionCallInfo fcinfo, const List *names, text *pattern,
			 bool commit_each, Jsonb *options)
{
	FileRun files = {.options = file_options_from_json(options),
					 .pattern = pattern,
					 .quiet = true};
	TimestampTz told_at = 0;
	List *roots = NIL;
	DirectoryPlan plan;
	CatalogRun *run;
	ListCell *cell;

	if (list_member_ptr(names, NULL) || PG_ARGISNULL(ARG_CATALOG))
		ereport(
			ERROR,
			(errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
			 errmsg("path and catalog must not be NULL"),
			 errhint(
				 "Pass a directory on the server, and leave the rest out for their defaults.")));
	foreach(cell, names)
		roots = lappend(roots, disk_root(path_from_name(lfirst(cell))));

	run = run_begin(fcinfo, text_argument(fcinfo, ARG_CATALOG), commit_each);
	files.catalog = run->catalog;
	files.unread.context = run->lasting;
	plan = plan_directories(&files, roots,
							added_paths_load(run->catalog, options));
	for (int i = 0; i < list_length(plan.due); i++)
	{
		run_next_step(run);
		tell_progress(&plan, i, &told_at);
		try_file(&files, list_nth(plan.due, i));
	}
	file_run_compare_normalize(&files, NULL);
	unread_tell(&files.unread, "A pattern that matches them has them read.");
	run_end(run);

	ereport(
		NOTICE,
		(errmsg(
			 "files: %lld sketched, %lld skipped, %lld unchanged, %lld forgotten",
			 (long long) files.tally.sketched, (long long) files.tally.skipped,
			 (long long) plan.unchanged, (long long) plan.forgotten),
		 errhint("file_report() has a line for each.")));
}

Datum
lshensemble_sketch_directory(PG_FUNCTION_ARGS)
{
	sketch_paths(
		fcinfo, list_make1(text_argument(fcinfo, ARG_PATH)),
		PG_ARGISNULL(ARG_PATTERN) ? NULL : PG_GETARG_TEXT_P_COPY(ARG_PATTERN),
		bool_argument(fcinfo, ARG_COMMIT_EACH),
		jsonb_argument(fcinfo, ARG_OPTIONS));
	PG_RETURN_VOID();
}

/* It has the first two arguments, and an array of paths. */
Datum
lshensemble_sketch_files(PG_FUNCTION_ARGS)
{
	sketch_paths(fcinfo, texts_argument(fcinfo, ARG_PATH), NULL, true, NULL);
	PG_RETURN_VOID();
}
