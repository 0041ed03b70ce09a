/*
 * tables.h
 *		What must hold of every table that a format gives.
 */
#ifndef LSHENSEMBLE_FUZZ_SHIM_TABLES_H
#define LSHENSEMBLE_FUZZ_SHIM_TABLES_H

#include "format/format.h"

/* As a caller who names no option gets them, but for small signatures. */
extern FormatOptions usual_options(void);

/* Profiles the table, and reads it again as read_file does. */
extern void check_table(FormatTable *table, const CellOptions *options);

/* The same for every table in a file. */
extern void check_file(const FormatPart *file, const FormatOptions *options);

#endif /* LSHENSEMBLE_FUZZ_SHIM_TABLES_H */
