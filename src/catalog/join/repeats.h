/*
 * repeats.h
 *		Why a join repeats rows, and what would help.
 */
#ifndef LSHENSEMBLE_CATALOG_JOIN_REPEATS_H
#define LSHENSEMBLE_CATALOG_JOIN_REPEATS_H

#include "catalog/join/join.h"

typedef struct Repeats
{
	List *varying; /* names of the target's columns that differ within a key */

	/* Filters that together would leave each key one row; NIL if none do. */
	List *columns;
	List *values;
} Repeats;

/*
 * For a step that has repeated rows.  It reads the start of the target again.
 */
extern Repeats repeats_explain(const JoinStep *step);

#endif /* LSHENSEMBLE_CATALOG_JOIN_REPEATS_H */
