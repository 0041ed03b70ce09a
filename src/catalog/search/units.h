/*
 * units.h
 *		The amounts that two files share only if their units are set aside.
 */
#ifndef LSHENSEMBLE_CATALOG_SEARCH_UNITS_H
#define LSHENSEMBLE_CATALOG_SEARCH_UNITS_H

#include "catalog/match/count.h"

/* A source's values that have a unit. */
typedef struct Amounts Amounts;

typedef struct UnitClash
{
	bool exists; /* some number is on both sides, in two units */

	/* The values that the target has in other units only, as written. */
	List *lost;
} UnitClash;

/* NULL if it has none, or cannot be read.  These need query_pin. */
extern Amounts *amounts_read(Catalog *catalog, const Entry *source);

/*
 * Takes what is lost out of the measure of a verified check on that source.
 * With NULL for `amounts` nothing is.
 */
extern UnitClash amounts_deduct(Amounts *amounts, Check *check);

#endif /* LSHENSEMBLE_CATALOG_SEARCH_UNITS_H */
