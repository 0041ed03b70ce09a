/*
 * details.h
 *		What the catalog remembers of how a file was read.
 *
 * A file's rows have no relation, and its name as their table_name.  The
 * details of each hold the column's notes, and those of the first describe the
 * file too.  Only what was read from the server's disk has a source_state.
 *
 * A table of a database has its keys of one column in key_kind.  The others
 * are in file.keys, as {primary, columns}, and its foreign keys in
 * file.references, as {columns, target, target_columns}.  A target is a
 * table_name.
 */
#ifndef LSHENSEMBLE_CATALOG_SOURCE_FILE_DETAILS_H
#define LSHENSEMBLE_CATALOG_SOURCE_FILE_DETAILS_H

#include "catalog/source/file/options.h"
#include "format/table.h"
#include "profile/profiler.h"

typedef struct StoredColumn
{
	const char *name; /* in the database's encoding */
	CellReading reading;
	Oid type;
} StoredColumn;

/* A source_state that no file has, so that the next run tries again. */
#define STATE_TO_RETRY ""

/* From the state of the file on the disk, the reader's version and options. */
extern char *details_state(const char *disk_state, const FileOptions *options);
extern bool details_state_has(const char *state, const char *disk_state);
extern bool details_state_is_this_version(const char *state);

/* Release 1.0 did not keep the options by which it read a file. */
extern bool details_state_has_options(const char *state);

/*
 * For one column's row, or with `table` and `cells` NULL for a file that was
 * skipped.  `container` names the bytes that the file came in, or is NULL.
 */
extern Jsonb *details_write(const FormatTable *table, const CellTable *cells,
							int column, const FileOptions *options,
							const char *container);

/* From the first column's.  `encoding` is the one that was found, or -1. */
extern FileOptions details_read_options(Jsonb *details, int *encoding);

/* Likewise, but for their names.  NULL unless it describes so many. */
extern StoredColumn *details_read_columns(Jsonb *details, int count);

#endif /* LSHENSEMBLE_CATALOG_SOURCE_FILE_DETAILS_H */
