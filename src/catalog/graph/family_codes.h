/*
 * family_codes.h
 *		Unites the families that hold one kind of code.
 */
#ifndef LSHENSEMBLE_CATALOG_GRAPH_FAMILY_CODES_H
#define LSHENSEMBLE_CATALOG_GRAPH_FAMILY_CODES_H

#include "catalog/graph/graph.h"

/* A member that has too few values to be a node of the graph. */
typedef struct SmallCode
{
	int64 id;	/* its entry's */
	int32 node; /* of a column that holds its values */
} SmallCode;

/* Whether a person has rejected their join, either way round. */
extern bool pair_is_rejected(Catalog *catalog, const Entry *a, const Entry *b);

/*
 * Adds links to `parents`, as in rank/components.h.  Returns SmallCodes, in
 * the current memory context.
 */
extern List *codes_unite(Graph *graph, int32 *parents);

#endif /* LSHENSEMBLE_CATALOG_GRAPH_FAMILY_CODES_H */
