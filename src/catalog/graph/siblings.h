/*
 * siblings.h
 *		What the columns of one table say about each other.
 */
#ifndef LSHENSEMBLE_CATALOG_GRAPH_SIBLINGS_H
#define LSHENSEMBLE_CATALOG_GRAPH_SIBLINGS_H

#include "catalog/graph/graph.h"

/* Sets the traits, the width and the own key of a table's nodes. */
extern void siblings_compare(Graph *graph, int32 first, Entry *const *entries);

#endif /* LSHENSEMBLE_CATALOG_GRAPH_SIBLINGS_H */
