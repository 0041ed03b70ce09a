/*
 * additions.h
 *		The columns that a target would add to the source, and their worth.
 */
#ifndef LSHENSEMBLE_CATALOG_SEARCH_ADDITIONS_H
#define LSHENSEMBLE_CATALOG_SEARCH_ADDITIONS_H

#include "catalog/search/choices.h"

/* A column of the target whose values look like those of one of the source. */
typedef struct Echo
{
	const Entry *source;
	const Entry *target;
	bool is_same; /* a guess, until the rows have been compared */
} Echo;

/*
 * The target's Entries that have values, but for the match's and those whose
 * column numbers are in `known`.
 */
extern List *added_columns(const SourceKey *key, const ColumnChoice *choice,
						   const Source *target, const Bitmapset *known);

/* From 0 for no column towards 1. */
extern double added_worth(List *columns);

/*
 * The Echoes among some columns of a target that holds this share of the keys.
 */
extern List *added_echoes(const SourceKey *key, List *columns,
						  double containment);

#endif /* LSHENSEMBLE_CATALOG_SEARCH_ADDITIONS_H */
