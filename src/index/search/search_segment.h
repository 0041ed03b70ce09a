/*
 * search_segment.h
 *		Searches a segment.
 */
#ifndef LSHENSEMBLE_SEARCH_SEGMENT_H
#define LSHENSEMBLE_SEARCH_SEGMENT_H

#include "index/search/searcher.h"

extern void search_segment(Searcher *searcher, const Owner *owner);

#endif /* LSHENSEMBLE_SEARCH_SEGMENT_H */
