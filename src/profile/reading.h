/*
 * reading.h
 *		Decides how each column is read.
 */
#ifndef LSHENSEMBLE_PROFILE_READING_H
#define LSHENSEMBLE_PROFILE_READING_H

#include "profile/column.h"

/* Fills `readings` from the evidence, and rewrites each column's notes. */
extern void cell_choose_readings(CellColumn *columns, int count,
								 bool decimal_commas,
								 const CellOptions *options,
								 CellReading *readings);

#endif /* LSHENSEMBLE_PROFILE_READING_H */
