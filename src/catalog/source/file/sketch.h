/*
 * sketch.h
 *		Sketches a file into the catalog, with every table that is inside it.
 */
#ifndef LSHENSEMBLE_CATALOG_SOURCE_FILE_SKETCH_H
#define LSHENSEMBLE_CATALOG_SOURCE_FILE_SKETCH_H

#include "catalog/source/file/options.h"
#include "catalog/source/file/unread.h"
#include "catalog/store/catalog.h"
#include "format/format.h"

typedef struct FileTally
{
	int64 sketched;
	int64 skipped;
	int64 columns;
} FileTally;

typedef struct FileRun
{
	const Catalog *catalog; /* locked */
	FileOptions options;	/* of the file at hand */
	bool quiet;				/* notices are stored, but not raised */

	/* Picks members beyond those of known kinds; or NULL. */
	text *pattern;
	int pattern_offset; /* where in a name it starts to apply */

	/* Of the file at hand: the one if it is on the disk, else the other. */
	const char *state;
	const char *container;

	FileTally tally;
	UnreadFiles unread;
} FileRun;

extern bool file_run_matches(const FileRun *run, const char *name);

/*
 * Raises an error if the file as a whole cannot be read.  A part that cannot
 * is recorded, with a warning.
 */
extern void file_run_sketch(FileRun *run, const FormatPart *file);

/* Is it no use to try again until the file changes? */
extern bool file_error_is_in_content(const ErrorData *error);

/*
 * Warns, and stores the reason.  Older signatures stay if it is to be tried
 * again, as a table's do.  The reason must quote nothing of the content.
 */
extern void file_run_skip(FileRun *run, const char *name, const char *reason,
						  bool retry);

/* The same for an error, which is tried again unless it is in the content. */
extern void file_run_skip_for(FileRun *run, const char *name,
							  const ErrorData *error);

/*
 * Warns if another file in the catalog differs in "normalize".  After one
 * file, `name`, only one other is looked at; after many, pass NULL.
 */
extern void file_run_compare_normalize(const FileRun *run, const char *name);

#endif /* LSHENSEMBLE_CATALOG_SOURCE_FILE_SKETCH_H */
