/*
 * reading.h
 *		Decides how each column is read.
 */
#ifndef LSHENSEMBLE_CSV_READING_H
#define LSHENSEMBLE_CSV_READING_H

#include "csv/column.h"

/* Fills `readings` from the profiles, and rewrites each column's notes. */
extern void csv_choose_readings(CsvColumn *columns, int count, char delimiter,
								const CsvOptions *options,
								CsvReading *readings);

#endif /* LSHENSEMBLE_CSV_READING_H */
