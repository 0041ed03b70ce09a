/*
 * known.h
 *		The joins that are not guessed: the confirmed, and the declared.
 */
#ifndef LSHENSEMBLE_CATALOG_GRAPH_KNOWN_H
#define LSHENSEMBLE_CATALOG_GRAPH_KNOWN_H

#include "catalog/graph/graph.h"

/* While the graph is loaded.  The second says if a decided join has it. */
extern void known_load(Graph *graph);
extern bool known_note_node(Graph *graph, const Entry *entry, int32 node);
extern void known_link_nodes(Graph *graph);

/* Tells the conventions, once the nodes have their traits. */
extern void known_count_rejections(Graph *graph);

/* The node of a known join's one column, or NO_NODE. */
extern int32 known_node(const Graph *graph, const Entry *column);

/* The KnownJoins from an entry's source.  Each is given out once. */
extern List *known_take(Graph *graph, const Entry *entry);

/* A List for each source whose joins have not been taken. */
extern List *known_take_rest(Graph *graph);

/* Whether the join is known, or has been marked as chosen. */
extern bool join_is_taken(const Graph *graph, const Entry *source,
						  const Entry *target);
extern void join_mark_taken(Graph *graph, const Entry *source,
							const Entry *target);

#endif /* LSHENSEMBLE_CATALOG_GRAPH_KNOWN_H */
