/*
 * edges.h
 *		Choosing the edges of the join graph.
 */
#ifndef LSHENSEMBLE_CATALOG_GRAPH_EDGES_H
#define LSHENSEMBLE_CATALOG_GRAPH_EDGES_H

#include "catalog/graph/guess.h"

/* Scores that differ by less are in the order of their names. */
#define SCORE_STEPS 1e6

typedef struct Edge
{
	/*
	 * Both sides, and the containment.  The counts are there only if it was
	 * read: one that the catalog proves has no orphans and no placeholders.  A
	 * side of a known join may have no more than names, and then no id.
	 */
	const Check *check;

	JoinStatus status;
	const DeclaredJoin *declared; /* or NULL */

	/* It was not wanted, so it is not verified, and may be one of several. */
	bool is_assumed;
	double score;			  /* 1 if it is known */
	const Features *features; /* NULL if it is known */
	int32 source_node;		  /* NO_NODE unless it is one plain column */
	int32 target_node;
} Edge;

/* The edge is gone afterwards, with all that the handler has allocated. */
typedef void (*EdgeHandler)(Graph *graph, const Edge *edge, void *state);

/*
 * Takes graph_guess's answer.  The edges come by source, in no other order.
 */
extern void graph_edges(Graph *graph, PairQueue *pairs, EdgeHandler handler,
						void *state);

#endif /* LSHENSEMBLE_CATALOG_GRAPH_EDGES_H */
