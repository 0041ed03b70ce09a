/*
 * stored.h
 *		A file in the catalog, opened to be read as it was sketched.
 */
#ifndef LSHENSEMBLE_CATALOG_SOURCE_FILE_STORED_H
#define LSHENSEMBLE_CATALOG_SOURCE_FILE_STORED_H

#include "nodes/pg_list.h"

#include "catalog/source/file/details.h"
#include "catalog/store/catalog.h"

typedef struct StoredFile
{
	char *name; /* in full */
	FileOptions options;
	int column_count;
	StoredColumn *columns;
	bool changed; /* it has since it was sketched, or its reader has */

	/* These are set while it is open. */
	FormatTable *table;
	FileInput input;
	List *contents; /* a FormatContent for each archive on the way to it */

	char *state;
	int encoding;
} StoredFile;

/*
 * Takes the full name, and needs query_pin.  Raises an error unless the caller
 * can read the file again.
 */
extern StoredFile *stored_file_find(Catalog *catalog, const char *name);

/* If the file has changed, its columns are found anew, by the same options. */
extern void stored_file_open(StoredFile *file);
extern void stored_file_close(StoredFile *file);

/* Only finds the columns anew, if need be. */
extern void stored_file_refresh(StoredFile *file);

#endif /* LSHENSEMBLE_CATALOG_SOURCE_FILE_STORED_H */
