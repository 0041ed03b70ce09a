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
#include "miscadmin.h"
#include "pgstat.h"
#include "storage/fd.h"
#include "utils/acl.h"
#include "utils/guc.h"

#include "file/disk.h"
#include "file/path.h"

#ifdef __APPLE__
#define st_mtim st_mtimespec
#define st_ctim st_ctimespec
#endif

/* A folder that holds a file of this name is not entered. */
#define IGNORE_MARK ".nosketch"

typedef struct OpenFile
{
	int descriptor;
	int content; /* the same, or that of a converted copy */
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
		"%s/%llu-%lld-%lld.%09ld", converted_files,
		(unsigned long long) status->st_ino, (long long) status->st_size,
		(long long) status->st_mtim.tv_sec, status->st_mtim.tv_nsec);
}

FileInput
disk_open(const char *path, bool progress)
{
	OpenFile *file = palloc(sizeof(OpenFile));
	struct stat status;

	disk_require_rights();

	/* Opening a pipe would otherwise wait for a writer. */
	file->descriptor = OpenTransientFile(path, O_RDONLY | O_NONBLOCK);
	if (file->descriptor < 0 || fstat(file->descriptor, &status) < 0)
		refuse_unreadable();
	if (!S_ISREG(status.st_mode))
		ereport(ERROR, (errcode(ERRCODE_WRONG_OBJECT_TYPE),
						errmsg("file is not a regular file")));
	file->state = state_of(&status);

	file->content = *converted_files != '\0'
						? OpenTransientFile(converted_path(&status), O_RDONLY)
						: -1;
	if (file->content < 0)
		file->content = file->descriptor;
	else if (fstat(file->content, &status) < 0)
		refuse_unreadable();

	file->progress = progress;
	if (progress)
		start_progress(status.st_size);
	return (FileInput){.size = status.st_size,
					   .read = read_file,
					   .source = file,
					   .is_converted = file->content != file->descriptor};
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

	if (fstat(file->descriptor, &status) < 0)
		refuse_unreadable();
	if (strcmp(state_of(&status), file->state) != 0)
		refuse_changed();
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

	*entry = (DiskEntry){path, path_to_name(path), state, problem};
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
			*entries = add_entry(*entries, child, state_of(&status), NULL);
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
		return add_entry(NIL, pstrdup(root), state_of(&status), NULL);
	for (int i = 0; i < list_length(folders); i++)
	{
		char *path = list_nth(folders, i);
		DIR *directory = AllocateDir(path);

		if (directory != NULL)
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
		entry.state = state_of(&status);
	errno = ENOENT;
	return entry;
}
