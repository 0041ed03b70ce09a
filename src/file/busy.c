/*
 * busy.c
 *		Whether another program is writing to an SQLite database.
 *
 * Taking SQLite's lock would hold that program up for as long as the file is
 * read.  A write that starts later is caught instead, when the file is closed.
 */
#include "postgres.h"

#include <fcntl.h>
#include <unistd.h>

#include "storage/fd.h"

#include "file/busy.h"

/* A writer locks these bytes, which never hold data. */
#define PENDING_BYTE 0x40000000
#define FIRST_SHARED_BYTE (PENDING_BYTE + 2)
#define SHARED_BYTES 510

/* A journal starts so while the database may be half written. */
#define JOURNAL_MAGIC "\xD9\xD5\x05\xF9\x20\xA1\x63\xD7"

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
	int journal =
		OpenTransientFile(psprintf("%s-journal", path), O_RDONLY | O_NONBLOCK);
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
busy_refuse_database(const char *path, int descriptor)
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
