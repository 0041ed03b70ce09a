/*
 * journal.h
 *		What an SQLite database has outside its file: locks, a journal and a
 *		log.
 */
#ifndef LSHENSEMBLE_FILE_JOURNAL_H
#define LSHENSEMBLE_FILE_JOURNAL_H

#define JOURNAL_SUFFIX "-journal"
#define JOURNAL_LOG_SUFFIX "-wal"

/* A journal starts so while the database may be half written. */
#define JOURNAL_MAGIC "\xD9\xD5\x05\xF9\x20\xA1\x63\xD7"

/* Where its last changes are, if it keeps a write-ahead log. */
extern char *journal_log_path(const char *path);

/*
 * Raises an error if another program is writing to it, or if one stopped half
 * way.  It takes no lock.
 */
extern void journal_require_rest(const char *path, int descriptor);

#endif /* LSHENSEMBLE_FILE_JOURNAL_H */
