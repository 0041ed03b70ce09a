/*
 * lists.h
 *		The lists of a table's columns that may refer to a key of several.
 */
#ifndef LSHENSEMBLE_CATALOG_GRAPH_LISTS_H
#define LSHENSEMBLE_CATALOG_GRAPH_LISTS_H

#include "catalog/graph/candidate.h"

typedef struct ListFinder
{
	Graph *graph;
	Column *columns; /* of the table */
	int count;

	List *targets;	  /* the tables whose keys have been looked up */
	List *candidates; /* found so far */
} ListFinder;

/* Tries a column as one part of each key that the node is a part of. */
extern void lists_find(ListFinder *finder, Column *anchor, int32 part);

#endif /* LSHENSEMBLE_CATALOG_GRAPH_LISTS_H */
