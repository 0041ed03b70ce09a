/*
 * table.h
 *		The rows of a file that are data.
 */
#ifndef LSHENSEMBLE_CSV_TABLE_H
#define LSHENSEMBLE_CSV_TABLE_H

#include "csv/header.h"

typedef struct CsvTable CsvTable;

extern CsvTable *csv_table_start(const CsvInput *input,
								 const CsvDialect *dialect,
								 const CsvHeader *header,
								 const CsvOptions *options);

/* The next row, good until the next call; or NULL. */
extern const CsvRow *csv_table_next(CsvTable *table);

/* Says which rows were flawed or left out, once all have been read. */
extern void csv_table_note(const CsvTable *table, CsvNotes *notes);
extern void csv_table_end(CsvTable *table);

#endif /* LSHENSEMBLE_CSV_TABLE_H */
