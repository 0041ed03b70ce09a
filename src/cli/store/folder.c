/*
 * folder.c
 *		Opens or creates a store's folder, and keeps it private.
 */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "cli/base/message.h"
#include "cli/base/path.h"
#include "cli/base/process.h"
#include "cli/store/folder.h"
#include "cli/store/layout.h"

#define STORE_HINT "Name another folder with --store."

#define NEARLY_FULL_BYTES (2UL * 1024 * 1024)

const char *folder_name;
int folder_descriptor = -1;

char *
folder_path(const char *file)
{
	return text_format("%s/%s", process_path(folder_descriptor), file);
}

static _Noreturn void
fail_to_open(const char *file)
{
	if (errno == EACCES || errno == EROFS)
		fail(STORE_HINT, "could not open \"%s%s\": %m", folder_name, file);
	fail_system("could not open \"%s%s\"", folder_name, file);
}

int
folder_open_file(const char *file, int flags)
{
	int descriptor =
		openat(folder_descriptor, file, flags | O_CLOEXEC | O_NOFOLLOW, 0600);

	if (descriptor < 0 && errno == ELOOP)
		fail(
			"To keep a store on another disk, link to all of it or use --store.",
			"\"%s/%s\" is a symbolic link", folder_name, file);
	if (descriptor < 0)
		fail_to_open(text_format("/%s", file));
	return descriptor;
}

char *
folder_read(const char *file)
{
	int descriptor = openat(folder_descriptor, file, O_RDONLY | O_CLOEXEC);
	char *text;

	if (descriptor < 0)
		return NULL;
	text = process_read(descriptor);
	close(descriptor);
	return text;
}

static bool
is_empty(void)
{
	DIR *folder = opendir(folder_path("."));
	const struct dirent *entry;
	bool empty = true;

	while (folder != NULL && empty && (entry = readdir(folder)) != NULL)
		empty = text_among(entry->d_name, ". .. lost+found");
	if (folder != NULL)
		closedir(folder);
	return empty;
}

/* Whoever can reach the socket is the server's superuser. */
static void
make_private(void)
{
	struct stat status;

	if (fstat(folder_descriptor, &status) < 0)
		fail_to_open("");
	if (status.st_uid != geteuid())
		fail("Run the command as its owner. " STORE_HINT,
			 "the store \"%s\" belongs to another user", folder_name);
	if ((status.st_mode & 077) != 0 &&
		(fchmod(folder_descriptor, 0700) < 0 ||
		 fstat(folder_descriptor, &status) < 0 || (status.st_mode & 077) != 0))
		fail(STORE_HINT, "the store \"%s\" cannot be made private",
			 folder_name);
}

bool
folder_open(const char *path, bool create)
{
	bool is_new;

	folder_name = path;
	if (create && mkdir(path, 0700) < 0 && errno != EEXIST)
		fail_to_open("");
	folder_descriptor = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (folder_descriptor < 0 && errno == ENOENT && !create)
		return false;
	if (folder_descriptor < 0)
		fail_to_open("");

	/* In this order: a command that is creating it makes that file first. */
	is_new = is_empty();
	if (!is_new && access(folder_path(USE_LOCK), F_OK) < 0)
		fail("Name a new or empty folder with --store.",
			 "\"%s\" holds other files, and is not a store", path);
	if (is_new && !create)
		return false;
	make_private();
	close(folder_open_file(USE_LOCK, O_RDWR | O_CREAT));
	return true;
}

/* The first complaint is the cause, and those after it follow from it. */
static const char *
logged_cause(const char *log)
{
	static const char *const signs[] = {
		"PANIC:", "FATAL:", "error:", "could not"};

	for (int i = 0; i < COUNT_OF(signs); i++)
	{
		const char *found = strstr(log, signs[i]);

		if (found != NULL && text_ends(signs[i], ":"))
			found += strlen(signs[i]) + strspn(found + strlen(signs[i]), " ");
		if (found != NULL && !text_starts(found, "the database system is"))
			return text_format("%.*s", (int) strcspn(found, "\n"), found);
	}
	return "its log gives no cause";
}

void
folder_fail(const char *what)
{
	const char *log = folder_read(SERVER_LOG);
	struct statvfs disk;

	if (log == NULL)
		log = "";

	/* On a full disk, even the log may have found no room. */
	if (strstr(log, strerror(ENOSPC)) != NULL ||
		(fstatvfs(folder_descriptor, &disk) == 0 &&
		 disk.f_bavail * disk.f_frsize < NEARLY_FULL_BYTES))
		fail(HINT_DISK_FULL, "%s \"%s\": its disk is full", what, folder_name);
	fail(text_format("See %s/" SERVER_LOG
					 ". To start anew and keep the decisions: "
					 "lshensemble --store NEW add --from %s",
					 folder_name, folder_name),
		 "%s \"%s\": %s", what, folder_name, logged_cause(log));
}
