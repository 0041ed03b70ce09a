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

/* The same for a file of any format, by the usual options. */
extern void check_bytes(FileInput input);

/* And for each table of a workbook, unless that is NULL. */
extern void check_book(FormatBook *book);

#endif /* LSHENSEMBLE_FUZZ_SHIM_TABLES_H */
