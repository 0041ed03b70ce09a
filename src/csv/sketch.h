/*
 * sketch.h
 *		From a CSV file's bytes to a signature for each column.
 */
#ifndef LSHENSEMBLE_CSV_SKETCH_H
#define LSHENSEMBLE_CSV_SKETCH_H

#include "csv/column.h"
#include "csv/header.h"

typedef struct CsvSketch
{
	CsvDialect dialect;
	CsvHeader header;
	CsvNotes notes; /* on the file as a whole */
	int64 row_count;
	int column_count;
	CsvColumn *columns;
} CsvSketch;

/*
 * All is allocated in the current memory context.  The first fills only the
 * dialect, the header and the notes.
 */
extern CsvSketch *csv_inspect(const CsvInput *input,
							  const CsvOptions *options);
extern CsvSketch *csv_sketch(const CsvInput *input, const CsvOptions *options);

#endif /* LSHENSEMBLE_CSV_SKETCH_H */
