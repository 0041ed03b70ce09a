/*
 * shortlist.h
 *		The tables and files that join to a key, best first.
 */
#ifndef LSHENSEMBLE_CATALOG_SEARCH_SHORTLIST_H
#define LSHENSEMBLE_CATALOG_SEARCH_SHORTLIST_H

#include "catalog/search/settle.h"

typedef struct Shortlist Shortlist;

typedef struct TableAnswer
{
	const Source *target;
	const Entry *columns[INDEX_MAX_KEYS];
	Outcome outcome;
	double score;
	List *added;  /* of Entry */
	List *copies; /* of names */
} TableAnswer;

/*
 * Finds the candidates, in the current memory context.  It reads none of them.
 */
extern Shortlist *shortlist_begin(const SourceKey *key,
								  const TableSearch *search);

/* No answer will score more than this.  Negative if there can be none. */
extern double shortlist_promise(const Shortlist *list);

/*
 * The next answer, in the current memory context; false if there is no more.
 */
extern bool shortlist_next(Shortlist *list, TableAnswer *answer);

#endif /* LSHENSEMBLE_CATALOG_SEARCH_SHORTLIST_H */
