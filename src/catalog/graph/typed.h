/*
 * typed.h
 *		Columns whose target is named in each row: item_id, by item_type.
 */
#ifndef LSHENSEMBLE_CATALOG_GRAPH_TYPED_H
#define LSHENSEMBLE_CATALOG_GRAPH_TYPED_H

#include "catalog/graph/graph.h"

typedef struct TypedTarget
{
	int32 node;
	Entry *source; /* the column, in the rows of that type */
} TypedTarget;

/* A TypedTarget for each type that names a table.  NIL for a plain column. */
extern List *typed_targets(Graph *graph, int32 node, const Entry *entry);

#endif /* LSHENSEMBLE_CATALOG_GRAPH_TYPED_H */
