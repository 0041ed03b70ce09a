/*
 * check.h
 *		Checks the structure of an index, and lists its rows.
 */
#ifndef LSHENSEMBLE_CHECK_H
#define LSHENSEMBLE_CHECK_H

#include "utils/relcache.h"

#include "index/write/value.h"

/* `block` is the page that lists the row. */
typedef void (*RowVisitor)(const ItemPointerData *tid, uint64 fingerprint,
						   BlockNumber block, void *arg);

/* Visits each row that is not marked dead.  Returns the index's depth. */
extern int check_index(Relation index, Size memory, RowVisitor visit,
					   void *arg);

/*
 * Stands for all that an index of that depth should store of the row.  It
 * leaves garbage in the current memory context.
 */
extern uint64 row_fingerprint(Relation index, const IndexValue *value,
							  int depth);

#endif /* LSHENSEMBLE_CHECK_H */
