/*
 * reader.h
 *		A CSV file as a stream of rows.
 */
#ifndef LSHENSEMBLE_FORMAT_CSV_READER_H
#define LSHENSEMBLE_FORMAT_CSV_READER_H

#include "file/input.h"
#include "format/csv/plain.h"
#include "format/grid/grid.h"

typedef struct CsvReader CsvReader;

extern CsvReader *csv_reader_start(const FileInput *input,
								   const CsvDialect *dialect, GridMode mode);
extern const CellRow *csv_read_row(CsvReader *reader);

/* Says in `notes`, unless NULL, which rows were passed over. */
extern void csv_reader_end(CsvReader *reader, FileNotes *notes);

#endif /* LSHENSEMBLE_FORMAT_CSV_READER_H */
