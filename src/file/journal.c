/*
 * journal.c
 *		What an SQLite database has outside its file: locks, a journal and a
 *		log.
 *
 * Taking SQLite's lock would hold that program up for as long as the file is
 * read.  A write that starts later is caught instead, when the file is closed.
 */
#include "postgres.h"

#include <fcntl.h>
#include <limits.h>
#include <unistd.h>

#include "storage/fd.h"

#include "file/journal.h"

/* A writer locks these bytes, which never hold data. */
#define PENDING_BYTE 0x40000000
#define FIRST_SHARED_BYTE (PENDING_BYTE + 2)
#define SHARED_BYTES 510

/* They are beside the database itself, and not beside a link to it. */
static char *
companion_path(const char *path, const char *suffix)
{
	char real[PATH_MAX];

	if (readlink(path, real, sizeof(real)) > 0 && realpath(path, real) != NULL)
		path = real;
	return psprintf("%s%s", path, suffix);
}

char *
journal_log_path(const char *path)
{
	return companion_path(path, JOURNAL_LOG_SUFFIX);
}

static bool
is_locked(int descriptor)
{
	struct flock lock = {.l_type = F_RDLCK,
						 .l_whence = SEEK_SET,
						 .l_start = FIRST_SHARED_BYTE,
						 .l_len = SHARED_BYTES};

	return fcntl(descriptor, F_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

static bool
has_journal(const char *path)
{
	int journal = OpenTransientFile(companion_path(path, JOURNAL_SUFFIX),
									O_RDONLY | O_NONBLOCK);
	char head[sizeof(JOURNAL_MAGIC) - 1];
	bool found;

	if (journal < 0)
		return errno == EACCES;
	found = read(journal, head, sizeof(head)) == (ssize_t) sizeof(head) &&
			memcmp(head, JOURNAL_MAGIC, sizeof(head)) == 0;
	CloseTransientFile(journal);
	return found;
}

void
journal_require_rest(const char *path, int descriptor)
{
	if (is_locked(descriptor))
		ereport(ERROR,
				(errcode(ERRCODE_OBJECT_IN_USE),
				 errmsg("database is locked by another program"),
				 errhint("Run again once that has finished, or closed it.")));
	if (has_journal(path))
		ereport(
			ERROR,
			(errcode(ERRCODE_OBJECT_IN_USE),
			 errmsg("database has a transaction that is not finished"),
			 errhint(
				 "If no program is writing to it, open it with sqlite3 and run a query, which undoes that.")));
}
