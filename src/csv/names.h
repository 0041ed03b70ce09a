/*
 * names.h
 *		Names for a file's columns.
 */
#ifndef LSHENSEMBLE_CSV_NAMES_H
#define LSHENSEMBLE_CSV_NAMES_H

#include "csv/row.h"

/*
 * A name for each of `count` columns: none blank, and no two alike.  A greater
 * count gives more names and changes none.
 */
extern char **csv_column_names(const CsvRow *header, int count);

#endif /* LSHENSEMBLE_CSV_NAMES_H */
