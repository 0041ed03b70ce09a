/*
 * disk.c
 *		Files on the server's disk: listing and reading them.
 *
 * pg_ls_dir() and pg_read_binary_file() would need grants of their own beside
 * pg_read_server_files, and the former stops at the first name that is not
 * valid text.
 */
#include "postgres.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "catalog/pg_authid.h"
#include "commands/progress.h"
#include "mb/pg_wchar.h"
#include "pgstat.h"
#include "storage/fd.h"
#include "utils/acl.h"
#include "utils/builtins.h"

#include "compat.h"
#include "file/disk.h"

#ifdef __APPLE__
#define st_mtim st_mtimespec
#define st_ctim st_ctimespec
#endif

typedef struct OpenFile
{
	int descriptor;
	char *state;
} OpenFile;

static void
require_privilege(void)
{
	if (!has_privs_of_role(GetUserId(), ROLE_PG_READ_SERVER_FILES))
		ereport(
			ERROR,
			(errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
			 errmsg("permission denied to read the server's files"),
			 errdetail(
				 "Only roles with the privileges of pg_read_server_files may."),
			 errhint("Pass each file's bytes to sketch_csv() instead.")));
}

/* A text that changes when the file does, even if a copy keeps its mtime. */
static char *
state_of(const struct stat *status)
{
	return psprintf(
		"%lld %lld.%09ld %lld.%09ld", (long long) status->st_size,
		(long long) status->st_mtim.tv_sec, status->st_mtim.tv_nsec,
		(long long) status->st_ctim.tv_sec, status->st_ctim.tv_nsec);
}

static void
refuse_changed(void)
{
	ereport(ERROR, (errcode(ERRCODE_OBJECT_IN_USE),
					errmsg("file changed while it was being read"),
					errhint("Run again once it has been written.")));
}

static void
refuse_unreadable(void)
{
	ereport(ERROR,
			(errcode_for_file_access(), errmsg("could not read file: %m")));
}

static void
read_file(const FileInput *input, int64 offset, char *buffer, int length)
{
	const OpenFile *file = input->source;

	for (int done = 0; done < length;)
	{
		ssize_t count = pread(file->descriptor, buffer + done, length - done,
							  offset + done);

		if (count == 0)
			refuse_changed();
		if (count < 0 && errno != EINTR)
			refuse_unreadable();
		done += (int) Max(count, 0);
	}
	pgstat_progress_update_param(PROGRESS_COPY_BYTES_PROCESSED,
								 offset + length);
}

FileInput
disk_open(const char *path)
{
	OpenFile *file = palloc(sizeof(OpenFile));
	struct stat status;

	require_privilege();

	/* Opening a pipe would otherwise wait for a writer. */
	file->descriptor = OpenTransientFile(path, O_RDONLY | O_NONBLOCK);
	if (file->descriptor < 0 || fstat(file->descriptor, &status) < 0)
		refuse_unreadable();
	if (!S_ISREG(status.st_mode))
		ereport(ERROR, (errcode(ERRCODE_WRONG_OBJECT_TYPE),
						errmsg("file is not a regular file")));
	file->state = state_of(&status);

	pgstat_progress_start_command(PROGRESS_COMMAND_COPY, InvalidOid);
	pgstat_progress_update_param(PROGRESS_COPY_COMMAND,
								 PROGRESS_COPY_COMMAND_FROM);
	pgstat_progress_update_param(PROGRESS_COPY_TYPE, PROGRESS_COPY_TYPE_FILE);
	pgstat_progress_update_param(PROGRESS_COPY_BYTES_TOTAL, status.st_size);
	return (FileInput){
		.size = status.st_size, .read = read_file, .source = file};
}

void
disk_close(const FileInput *input)
{
	const OpenFile *file = input->source;
	struct stat status;

	if (fstat(file->descriptor, &status) < 0)
		refuse_unreadable();
	if (strcmp(state_of(&status), file->state) != 0)
		refuse_changed();
	CloseTransientFile(file->descriptor);
	pgstat_progress_end_command();
}

/* The path as text, with \xE9 for a byte that is not valid there. */
static text *
printable(const char *path)
{
	const char *end = path + strlen(path);
	StringInfoData name;

	initStringInfo(&name);
	for (;;)
	{
		int valid = pg_encoding_verifymbstr(GetDatabaseEncoding(), path,
											(int) (end - path));

		appendBinaryStringInfo(&name, path, valid);
		path += valid;
		if (path == end)
			return cstring_to_text(name.data);
		appendStringInfo(&name, "\\x%02X", (uint8) *path++);
	}
}

/* Adds a row to the listing: a file with its state, or a folder's problem. */
static void
list_entry(ReturnSetInfo *result, const char *path, const char *state,
		   const char *problem)
{
	Datum values[] = {PointerGetDatum(printable(path)),
					  PointerGetDatum(cstring_to_text(path)),
					  state != NULL ? CStringGetTextDatum(state) : 0,
					  problem != NULL ? CStringGetTextDatum(problem) : 0};
	bool nulls[] = {false, false, state == NULL, problem == NULL};

	tuplestore_putvalues(result->setResult, result->setDesc, values, nulls);
}

/* Lists the files of an open directory, and returns its directories. */
static List *
list_directory(ReturnSetInfo *result, DIR *directory, const char *path)
{
	List *folders = NIL;
	const struct dirent *entry;

	while ((entry = ReadDir(directory, path)) != NULL)
	{
		char *child;
		struct stat status;

		CHECK_FOR_INTERRUPTS();
		if (strcmp(entry->d_name, ".") == 0 ||
			strcmp(entry->d_name, "..") == 0)
			continue;
		child = psprintf("%s/%s", strcmp(path, "/") == 0 ? "" : path,
						 entry->d_name);

		/* Reading a file that cannot be examined will give the reason. */
		if (stat(child, &status) < 0)
			list_entry(result, child, NULL, NULL);
		else if (!S_ISDIR(status.st_mode))
			list_entry(result, child, state_of(&status), NULL);
		else if (lstat(child, &status) == 0 && S_ISLNK(status.st_mode))
			list_entry(result, child, NULL,
					   "links to directories are not followed");
		else
			folders = lappend(folders, child);
	}
	FreeDir(directory);
	return folders;
}

PG_FUNCTION_INFO_V1(lshensemble_csv_root);

/* One spelling for each directory: absolute, and without a closing slash. */
Datum
lshensemble_csv_root(PG_FUNCTION_ARGS)
{
	const char *given = text_to_cstring(PG_GETARG_TEXT_PP(0));
	char *absolute;
	text *path;

	require_privilege();
	absolute = make_absolute_path(given);
	path = cstring_to_text(absolute);
	free(absolute);
	PG_RETURN_TEXT_P(path);
}

PG_FUNCTION_INFO_V1(lshensemble_csv_list);

Datum
lshensemble_csv_list(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;
	List *folders = list_make1(text_to_cstring(PG_GETARG_TEXT_PP(0)));

	require_privilege();
	InitMaterializedSRF(fcinfo, 0);
	for (int i = 0; i < list_length(folders); i++)
	{
		const char *path = list_nth(folders, i);
		DIR *directory = AllocateDir(path);

		if (directory != NULL)
			folders =
				list_concat(folders, list_directory(result, directory, path));
		else if (i > 0)
			list_entry(result, path, NULL,
					   psprintf("could not open directory: %m"));
		else
			ereport(
				ERROR,
				(errcode_for_file_access(),
				 errmsg("could not open directory \"%s\": %m", path),
				 errhint(
					 "The server opens it, as its own user. For a file elsewhere, pass the bytes to sketch_csv().")));
	}
	return (Datum) 0;
}
