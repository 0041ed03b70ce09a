/*
 * names.h
 *		Names for a file's columns.
 */
#ifndef LSHENSEMBLE_FORMAT_NAMES_H
#define LSHENSEMBLE_FORMAT_NAMES_H

#include "profile/row.h"

extern char *format_tidy_name(Cell cell);

/*
 * A name for each of `count` columns: none blank, and no two alike.  A greater
 * count gives more names and changes none.
 */
extern char **format_column_names(const CellRow *header, int count);

#endif /* LSHENSEMBLE_FORMAT_NAMES_H */
