/*
 * rowmap.h
 *		The new numbers that a merge gives to one input's rows.
 *
 * A merge keeps an input's rows in order, and those of one cardinality
 * together.  So the new number is the row's rank among the live rows, plus a
 * shift that seldom changes, and the map takes three bits a row where an array
 * would take 32.
 */
#ifndef LSHENSEMBLE_ROWMAP_H
#define LSHENSEMBLE_ROWMAP_H

#include "forest/layout.h"

/* Of 64 rows, with a bit for each. */
typedef struct RowGroup
{
	uint64 dead;
	uint64 shifted; /* the shift changes at this row */
	uint32 dead_before;
	uint32 shifts_before;
} RowGroup;

typedef struct RowMap
{
	RowGroup *groups;
	uint32 rows;
	uint32 dead;

	uint32 *shifts;
	uint32 shift_count;
	uint32 shift_capacity;
} RowMap;

extern void rowmap_begin(RowMap *map, uint32 rows);

/* Gives the next row its new number, or NO_ROW if it is dead. */
extern void rowmap_add(RowMap *map, uint32 new_row);
extern uint32 rowmap_get(const RowMap *map, uint32 row);

#endif /* LSHENSEMBLE_ROWMAP_H */
