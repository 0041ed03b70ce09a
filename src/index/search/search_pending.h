/*
 * search_pending.h
 *		Searches a pending list.
 */
#ifndef LSHENSEMBLE_SEARCH_PENDING_H
#define LSHENSEMBLE_SEARCH_PENDING_H

#include "index/search/searcher.h"

extern void search_pending(Searcher *searcher, const Owner *owner);

#endif /* LSHENSEMBLE_SEARCH_PENDING_H */
