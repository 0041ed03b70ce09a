/*
 * signature_uses.h
 *		Whether a search's counts can stand in for the signatures.
 */
#ifndef LSHENSEMBLE_SIGNATURE_USES_H
#define LSHENSEMBLE_SIGNATURE_USES_H

#include "nodes/pathnodes.h"

#include "index/search/demands.h"

typedef struct SignatureUses
{
	/*
	 * If not, every use compares the signature with the query of one of the
	 * path's clauses, and takes a stand-in.
	 */
	bool needs_signature;

	Counting counting;
	int key; /* which of the conditions that is; 0 for an ordering */

	/*
	 * A sub-select that is written twice is two parameters.  If a use has the
	 * second, this is it, and the scan has to see that it equals the first.
	 */
	Param *twin;
} SignatureUses;

/* The index's key column, as an expression on its table. */
extern Expr *index_key(const IndexOptInfo *index);

/*
 * Tells what the statement does with the index's key in the rows of that path.
 * `filters` are the expressions of the scan's other conditions.
 */
extern SignatureUses find_signature_uses(PlannerInfo *root,
										 const IndexPath *path, List *filters);

#endif /* LSHENSEMBLE_SIGNATURE_USES_H */
