/*
 * kind.h
 *		Decides what kind of values each column has.
 */
#ifndef LSHENSEMBLE_PROFILE_KIND_H
#define LSHENSEMBLE_PROFILE_KIND_H

#include "profile/column.h"

/*
 * Fills in the readings but for their conventions, and starts the notes anew.
 */
extern void cell_choose_kinds(CellColumn *columns, int count,
							  const CellOptions *options,
							  CellReading *readings);

#endif /* LSHENSEMBLE_PROFILE_KIND_H */
