/*
 * visible.h
 *		Finds the matches that every snapshot sees, without reading the table.
 */
#ifndef LSHENSEMBLE_VISIBLE_H
#define LSHENSEMBLE_VISIBLE_H

#include "index/search/searcher.h"

/*
 * Sets `visible` in those of the searcher's matches, which it may reorder.
 * They were found through the view.  The mark stays true for the search's
 * snapshot, whatever VACUUM does later.
 */
extern void mark_visible(Searcher *searcher, const View *view);

#endif /* LSHENSEMBLE_VISIBLE_H */
