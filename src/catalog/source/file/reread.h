/*
 * reread.h
 *		Whether a file in the catalog has changed, and can be read again.
 *
 * `name` and `state` are a row's table_name and source_state.  None of this
 * raises an error for want of rights, and each costs a stat() at most for a
 * plain file.
 */
#ifndef LSHENSEMBLE_CATALOG_SOURCE_FILE_REREAD_H
#define LSHENSEMBLE_CATALOG_SOURCE_FILE_REREAD_H

#include "catalog/store/rights.h"

/* STALE_UNKNOWN if it came as bytes, or the caller may not look at it. */
extern Staleness file_staleness(const char *name, const char *state);

/*
 * NULL if read_file can be called.  Else why not, as a clause to follow a
 * colon, such as "it came as bytes, which are not kept".  `code` gets an
 * SQLSTATE for it, unless NULL.
 */
extern const char *file_obstacle(const char *name, const char *state,
								 int *code);

/*
 * What to call a column in read_file's list, unquoted.  It is the column's
 * name unless that is too long for SQL.  Asked for as text, a column has
 * exactly the texts that were hashed.
 */
extern char *file_column_identifier(const char *column_name,
									int column_number);

#endif /* LSHENSEMBLE_CATALOG_SOURCE_FILE_REREAD_H */
