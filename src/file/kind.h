/*
 * kind.h
 *		What a file is, by its first bytes or by its name.
 */
#ifndef LSHENSEMBLE_FILE_KIND_H
#define LSHENSEMBLE_FILE_KIND_H

#include "file/input.h"

#define FILE_HINT_PARQUET                                                     \
	"The lshensemble command reads it, given DuckDB's duckdb program."
#define FILE_HINT_XLSX                                                        \
	"LibreOffice converts it: soffice --convert-to xlsx FILE."
#define FILE_HINT_DUMP                                                        \
	"Restore it into a new database, and map that: lshensemble map dbname=NAME."

typedef enum FilePacking
{
	PACKING_NONE, /* nothing that can be unpacked here */
	PACKING_GZIP,
	PACKING_BZIP2,
	PACKING_XZ,
	PACKING_ZSTD,
	PACKING_ZIP,
	PACKING_TAR,
	PACKING_COMPOUND, /* that of the old Office formats */
	PACKING_SQLITE
} FilePacking;

/* A kind of file that is not text. */
typedef struct FileKind
{
	const char *name; /* with its article */
	FilePacking packing;
	const char *hint; /* how to get at its tables */
} FileKind;

/* NULL for text, and for binary data of no known kind. */
extern const FileKind *file_kind_by_content(const FileInput *input);

/* NULL but for the names of tables and archives that cannot be read here. */
extern const FileKind *file_kind_by_name(const char *name);

/* In lower case, without the point and any ".gz" after it; perhaps empty. */
extern char *file_extension(const char *name);

static inline bool
packing_has_members(FilePacking packing)
{
	return packing >= PACKING_ZIP;
}

#endif /* LSHENSEMBLE_FILE_KIND_H */
