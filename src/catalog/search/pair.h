/*
 * pair.h
 *		The two sides of a join that a caller names.
 */
#ifndef LSHENSEMBLE_CATALOG_SEARCH_PAIR_H
#define LSHENSEMBLE_CATALOG_SEARCH_PAIR_H

#include "fmgr.h"

#include "catalog/source/pattern.h"

typedef struct NamedPair
{
	Catalog *catalog;
	const Entry *source; /* NULL if it is a pattern */
	ColumnPattern pattern;
	const Entry *target; /* with as many parts */
	int pin;			 /* for query_unpin */
} NamedPair;

/*
 * Reads the arguments source, source_column, target, target_column and
 * catalog.  Without `with_signatures`, a column that has no values yet will
 * do, and the source may be a pattern.
 */
extern NamedPair named_pair_begin(FunctionCallInfo fcinfo,
								  bool with_signatures);

#endif /* LSHENSEMBLE_CATALOG_SEARCH_PAIR_H */
