/*
 * sequel.h
 *		Tells where a second table starts below the first.
 */
#ifndef LSHENSEMBLE_FORMAT_GRID_SEQUEL_H
#define LSHENSEMBLE_FORMAT_GRID_SEQUEL_H

#include "format/grid/header.h"

typedef enum Sequel
{
	SEQUEL_NONE,
	SEQUEL_PERHAPS,
	SEQUEL_SURELY
} Sequel;

/*
 * Is the row the header of another table?  `apart` says that a blank row or a
 * title stands above it.
 */
extern Sequel grid_judge_sequel(const GridHeader *header, const CellRow *row,
								bool apart);

#endif /* LSHENSEMBLE_FORMAT_GRID_SEQUEL_H */
