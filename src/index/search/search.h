/*
 * search.h
 *		Finds the rows that answer one query, in the whole index.
 */
#ifndef LSHENSEMBLE_SEARCH_H
#define LSHENSEMBLE_SEARCH_H

#include "index/search/searcher.h"

/*
 * The search for an operator, under the current lshensemble.tuning.  It points
 * into the query.
 */
extern Search search_for_operator(SearchKind kind, Datum query);

extern void searcher_begin(Searcher *searcher, Relation index);
extern void searcher_end(Searcher *searcher);

/* A search may leave out rows that this snapshot does not see. */
extern void searcher_use_snapshot(Searcher *searcher, Snapshot snapshot);

/* Replaces the matches.  They are in no order. */
extern void searcher_run(Searcher *searcher, const Search *search,
						 Matches *matches);

#endif /* LSHENSEMBLE_SEARCH_H */
