/*
 * kept.h
 *		Counts that are kept for as long as their sources do not change.
 *
 * A catalog keeps them in a table of its own once keep_counts has made one.
 * That table is a cache: it may be emptied at any time, and failing to write
 * to it is no error.
 */
#ifndef LSHENSEMBLE_CATALOG_MATCH_KEPT_H
#define LSHENSEMBLE_CATALOG_MATCH_KEPT_H

#include "catalog/source/source.h"

#define KEPT_COUNTS 8

typedef struct Question
{
	uint64 identity; /* 0 if nothing is kept */
	uint64 state;	 /* of the sources; 0 if it cannot outlast this call */
} Question;

/*
 * Has counts kept from here on.  With `asks_again`, they last for this call
 * even without the table, or a state to go by.
 */
extern void kept_begin(Catalog *catalog, bool asks_again);

/* Writes what is new to the table. */
extern void kept_end(Catalog *catalog);

/*
 * Asked before the rows are read, so that a change meanwhile makes the answer
 * stale.  `topic` tells the questions on the same columns apart.  The second
 * entry may be NULL.
 */
extern Question kept_question(Catalog *catalog, const char *topic,
							  const Entry *a, const Entry *b);

/* Each has KEPT_COUNTS counts. */
extern bool kept_find(Catalog *catalog, Question question, int64 *counts);
extern void kept_add(Catalog *catalog, Question question, const int64 *counts);

/* For the query that answers a question. */
extern int kept_query_flags(Question question);

#endif /* LSHENSEMBLE_CATALOG_MATCH_KEPT_H */
