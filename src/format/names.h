/*
 * names.h
 *		Names for a file's columns.
 */
#ifndef LSHENSEMBLE_FORMAT_NAMES_H
#define LSHENSEMBLE_FORMAT_NAMES_H

#include "profile/row.h"

/* The heading on one line, with single spaces. */
extern char *format_tidy_name(Cell cell);

/*
 * A name for each of `count` columns: none blank, and no two alike.  A greater
 * count gives more names and changes none.  A name that needs a number gets
 * the column's own, or that of its place among `origins` if there are any.
 */
extern char **format_column_names(const CellRow *header, int count,
								  const int *origins);

#endif /* LSHENSEMBLE_FORMAT_NAMES_H */
