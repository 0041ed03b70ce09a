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

/* The candidates stay in the current memory context. */
extern Shortlist *shortlist_begin(const SourceKey *key,
								  const TableSearch *search);

/*
 * How good the key is: the best score that a target promises, over the times
 * that it would repeat each row.  Negative if there can be no answer.
 */
extern double shortlist_merit(Shortlist *list);

/*
 * The next answer, in the current memory context; false if there is no more.
 */
extern bool shortlist_next(Shortlist *list, TableAnswer *answer);

#endif /* LSHENSEMBLE_CATALOG_SEARCH_SHORTLIST_H */
