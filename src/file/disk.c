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
#include "common/hashfn.h"
#include "miscadmin.h"
#include "pgstat.h"
#include "storage/fd.h"
#include "utils/acl.h"
#include "utils/guc.h"

#include "file/disk.h"
#include "file/journal.h"
#include "file/kind.h"
#include "file/parts.h"
#include "file/path.h"

#ifdef __APPLE__
#define st_mtim st_mtimespec
#define st_ctim st_ctimespec
#endif

/* A folder that holds a file of this name is not entered. */
#define IGNORE_MARK ".nosketch"

typedef struct OpenFile
{
	char *path;
	int descriptor; /* -1 for a folder */
	int content;	/* the same, or that of a converted copy */
	char *state;
	bool progress;
} OpenFile;

static char *converted_files = NULL;

void
disk_init(void)
{
	DefineCustomStringVariable(
		"lshensemble.converted_files",
		"For the lshensemble command: a folder of copies that are read in place of files.",
		NULL, &converted_files, "", PGC_SUSET, GUC_NOT_IN_SAMPLE, NULL, NULL,
		NULL);
}

bool
disk_may_read(void)
{
	return has_privs_of_role(GetUserId(), ROLE_PG_READ_SERVER_FILES);
}

static void
disk_require_rights(void)
{
	if (!disk_may_read())
		ereport(
			ERROR,
			(errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
			 errmsg("permission denied to read the server's files"),
			 errdetail(
				 "Only roles with the privileges of pg_read_server_files may."),
			 errhint("Pass each file's bytes to sketch_file() instead.")));
}

/*
 * A text that changes when the file does, even if a copy keeps its mtime.  An
 * SQLite database changes with its log too.
 */
static char *
state_of(const char *path, const struct stat *status)
{
	char *state =
		psprintf("%lld %lld.%09ld %lld.%09ld", (long long) status->st_size,
				 (long long) status->st_mtim.tv_sec, status->st_mtim.tv_nsec,
				 (long long) status->st_ctim.tv_sec, status->st_ctim.tv_nsec);
	char *log_path = journal_log_path(path);
	struct stat log;
	bool has_log = stat(log_path, &log) == 0 && log.st_size > 0;

	pfree(log_path);
	if (!has_log)
		return state;
	return psprintf("%s+%lld+%lld.%09ld", state, (long long) log.st_size,
					(long long) log.st_mtim.tv_sec, log.st_mtim.tv_nsec);
}

/* The same for all the parts of a folder; or NULL if it has none. */
static char *
state_of_parts(const char *folder, const List *parts)
{
	uint64 hash = 0;
	ListCell *cell;

	foreach(cell, parts)
	{
		char *path = psprintf("%s/%s", folder, (char *) lfirst(cell));
		struct stat status;
		char *line =
			psprintf("%s %s", (char *) lfirst(cell),
					 stat(path, &status) == 0 ? state_of(path, &status) : "");

		hash = hash_bytes_extended((unsigned char *) line, (int) strlen(line),
								   hash);
	}
	return parts != NIL ? psprintf("%d parts %llx", list_length(parts),
								   (unsigned long long) hash)
						: NULL;
}

static char *
folder_state(const char *folder)
{
	return state_of_parts(folder, parts_list(folder));
}

static void
refuse_changed(void)
{
	ereport(ERROR, (errcode(ERRCODE_OBJECT_IN_USE),
					errmsg("file changed while it was being read"),
					errhint("Run again once it has been written.")));
}

static void
refuse_irregular(void)
{
	ereport(ERROR, (errcode(ERRCODE_WRONG_OBJECT_TYPE),
					errmsg("file is not a regular file")));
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
		ssize_t count =
			pread(file->content, buffer + done, length - done, offset + done);

		if (count == 0)
			refuse_changed();
		if (count < 0 && errno != EINTR)
			refuse_unreadable();
		done += (int) Max(count, 0);
	}
	if (file->progress)
		pgstat_progress_update_param(PROGRESS_COPY_BYTES_PROCESSED,
									 offset + length);
}

static void
start_progress(int64 size)
{
	pgstat_progress_start_command(PROGRESS_COMMAND_COPY, InvalidOid);
	pgstat_progress_update_param(PROGRESS_COPY_COMMAND,
								 PROGRESS_COPY_COMMAND_FROM);
	pgstat_progress_update_param(PROGRESS_COPY_TYPE, PROGRESS_COPY_TYPE_FILE);
	pgstat_progress_update_param(PROGRESS_COPY_BYTES_TOTAL, size);
}

/* The name outlasts a move of the file, but no change to it. */
static char *
converted_path(const struct stat *status)
{
	return psprintf(
		"%s/%llu-%lld-%lld.%09ld.typed", converted_files,
		(unsigned long long) status->st_ino, (long long) status->st_size,
		(long long) status->st_mtim.tv_sec, status->st_mtim.tv_nsec);
}

static FileInput
open_folder(OpenFile *file)
{
	List *parts = parts_list(file->path);
	FileFolder *folder = palloc(sizeof(FileFolder));

	CloseTransientFile(file->descriptor);
	if (parts == NIL)
		refuse_irregular();
	file->descriptor = -1;
	file->state = state_of_parts(file->path, parts);
	*folder =
		(FileFolder){.path = file->path,
					 .count = list_length(parts),
					 .names = palloc(list_length(parts) * sizeof(char *)),
					 .open = disk_open,
					 .close = disk_close};
	for (int i = 0; i < folder->count; i++)
		folder->names[i] = list_nth(parts, i);
	return (FileInput){.source = file, .folder = folder};
}

/* Without that file, the database is whole in itself. */
static const FileInput *
open_log(const OpenFile *database)
{
	FileInput *log = palloc(sizeof(FileInput));
	OpenFile *file = palloc0(sizeof(OpenFile));
	struct stat status;

	journal_require_rest(database->path, database->descriptor);
	*log = (FileInput){.read = read_file, .source = file};
	file->content = OpenTransientFile(journal_log_path(database->path),
									  O_RDONLY | O_NONBLOCK);
	if (file->content < 0 && (errno == ENOENT || errno == ENAMETOOLONG))
		return log;
	if (file->content < 0 || fstat(file->content, &status) < 0)
		refuse_unreadable();
	log->size = status.st_size;
	return log;
}

FileInput
disk_open(const char *path, bool progress)
{
	OpenFile *file = palloc0(sizeof(OpenFile));
	const FileKind *kind;
	struct stat status;
	FileInput input;

	disk_require_rights();

	/* Opening a pipe would otherwise wait for a writer. */
	file->path = pstrdup(path);
	file->descriptor = OpenTransientFile(path, O_RDONLY | O_NONBLOCK);
	if (file->descriptor < 0 || fstat(file->descriptor, &status) < 0)
		refuse_unreadable();
	if (S_ISDIR(status.st_mode))
		return open_folder(file);
	if (!S_ISREG(status.st_mode))
		refuse_irregular();
	file->state = state_of(path, &status);

	file->content = *converted_files != '\0'
						? OpenTransientFile(converted_path(&status), O_RDONLY)
						: -1;
	if (file->content < 0)
		file->content = file->descriptor;
	else if (fstat(file->content, &status) < 0)
		refuse_unreadable();
	input = (FileInput){.size = status.st_size,
						.read = read_file,
						.source = file,
						.is_converted = file->content != file->descriptor};

	kind = file_kind_by_content(&input);
	if (kind != NULL && kind->packing == PACKING_SQLITE)
		input.log = open_log(file);
	file->progress = progress;
	if (progress)
		start_progress(status.st_size);
	return input;
}

const char *
disk_state(const FileInput *input)
{
	return ((const OpenFile *) input->source)->state;
}

void
disk_close(const FileInput *input)
{
	const OpenFile *file = input->source;
	struct stat status;

	if (input->folder != NULL)
	{
		const char *state = folder_state(file->path);

		if (state == NULL || strcmp(state, file->state) != 0)
			refuse_changed();
		return;
	}
	if (fstat(file->descriptor, &status) < 0)
		refuse_unreadable();
	if (strcmp(state_of(file->path, &status), file->state) != 0)
		refuse_changed();
	if (input->log != NULL &&
		((const OpenFile *) input->log->source)->content >= 0)
		CloseTransientFile(((const OpenFile *) input->log->source)->content);
	CloseTransientFile(file->descriptor);
	if (file->content != file->descriptor)
		CloseTransientFile(file->content);
	if (file->progress)
		pgstat_progress_end_command();
}

static List *
add_entry(List *entries, char *path, char *state, const char *problem)
{
	DiskEntry *entry = palloc(sizeof(DiskEntry));

	*entry = (DiskEntry){path, path_to_name(path), state, problem, false};
	return lappend(entries, entry);
}

/* Adds the files of an open directory, and returns its directories. */
static List *
list_directory(List **entries, DIR *directory, const char *path)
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
			*entries = add_entry(*entries, child, NULL, NULL);
		else if (!S_ISDIR(status.st_mode))
			*entries =
				add_entry(*entries, child, state_of(child, &status), NULL);
		else if (lstat(child, &status) == 0 && S_ISLNK(status.st_mode))
			*entries = add_entry(*entries, child, NULL,
								 "links to directories are not followed");
		else if (stat(psprintf("%s/" IGNORE_MARK, child), &status) < 0)
			folders = lappend(folders, child);
	}
	FreeDir(directory);
	return folders;
}

char *
disk_root(const char *given)
{
	char *absolute;
	char *root;

	disk_require_rights();
	absolute = make_absolute_path(given);
	root = pstrdup(absolute);
	free(absolute);
	return root;
}

List *
disk_list(const char *root)
{
	List *folders = list_make1(pstrdup(root));
	List *entries = NIL;
	struct stat status;

	disk_require_rights();
	if (stat(root, &status) == 0 && S_ISREG(status.st_mode))
		return add_entry(NIL, pstrdup(root), state_of(root, &status), NULL);
	for (int i = 0; i < list_length(folders); i++)
	{
		char *path = list_nth(folders, i);
		char *state = folder_state(path);
		DIR *directory = state == NULL ? AllocateDir(path) : NULL;

		if (state != NULL)
		{
			entries = add_entry(entries, path, state, NULL);
			((DiskEntry *) llast(entries))->has_parts = true;
		}
		else if (directory != NULL)
			folders = list_concat(folders,
								  list_directory(&entries, directory, path));
		else if (i > 0)
			entries = add_entry(entries, path, NULL,
								psprintf("could not open directory: %m"));
		else
			ereport(
				ERROR,
				(errcode_for_file_access(),
				 errmsg("could not open directory \"%s\": %m",
						path_to_name(path)),
				 errhint(
					 "The server opens it, as its own user. For a file elsewhere, pass the bytes to sketch_file().")));
	}
	return entries;
}

/* A part's name goes on below a file, where no path can. */
DiskEntry
disk_locate(const char *name)
{
	DiskEntry entry = {.name = pstrdup(name)};
	struct stat status;
	char *slash;

	disk_require_rights();
	for (;;)
	{
		entry.path = path_from_name(entry.name);
		if (stat(entry.path, &status) == 0)
			break;
		slash = strrchr(entry.name, '/');
		if ((errno != ENOTDIR && errno != ENAMETOOLONG) || slash == NULL)
			return entry;
		*slash = '\0';
		pfree(entry.path);
	}
	if (S_ISREG(status.st_mode))
		entry.state = state_of(entry.path, &status);
	else if (S_ISDIR(status.st_mode))
		entry.state = folder_state(entry.path);
	errno = ENOENT;
	return entry;
}
