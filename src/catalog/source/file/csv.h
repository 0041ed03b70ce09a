/*
 * csv.h
 *		What the routines that take the bytes of a file share.
 */
#ifndef LSHENSEMBLE_CATALOG_FILES_CSV_H
#define LSHENSEMBLE_CATALOG_FILES_CSV_H

#include "fmgr.h"

#include "format/table.h"
#include "profile/profiler.h"

/* From column_number to value_count, as minhash_csv returns them. */
#define CSV_COLUMN_FIELDS 6

extern FileInput csv_argument_content(FunctionCallInfo fcinfo, int argument);

/* For signatures of just the size that is asked for. */
extern FormatOptions csv_plain_options(const NullableDatum *given);
extern void csv_describe_column(const CellTable *cells, int index,
								Datum *values, bool *nulls);

/* A text of that character, or of none. */
extern Datum csv_character(int character);

#endif /* LSHENSEMBLE_CATALOG_FILES_CSV_H */
