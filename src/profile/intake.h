/*
 * intake.h
 *		Takes the rows of a long table quickly.
 */
#ifndef LSHENSEMBLE_PROFILE_INTAKE_H
#define LSHENSEMBLE_PROFILE_INTAKE_H

#include "profile/column.h"
#include "profile/row.h"

/*
 * Takes a row that is read for the first time.  It has no cell past `columns`.
 */
extern void intake_row(CellColumn *columns, const CellRow *row,
					   CellIntake *intake);

/*
 * Between these two, the columns' readings must not change, and their counts
 * are short of the repeats.  `rows` have been taken so far.
 */
extern void intake_speed_up(CellColumn *columns, int count, int64 rows,
							const CellIntake *intake);
extern void intake_settle(CellColumn *columns, int count, CellIntake *intake);

#endif /* LSHENSEMBLE_PROFILE_INTAKE_H */
