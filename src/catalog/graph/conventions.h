/*
 * conventions.h
 *		How this database names its references, and where each name leads.
 */
#ifndef LSHENSEMBLE_CATALOG_GRAPH_CONVENTIONS_H
#define LSHENSEMBLE_CATALOG_GRAPH_CONVENTIONS_H

#include "catalog/graph/graph.h"

/* The groups of like columns that one column is in. */
typedef struct Likes
{
	int32 node;
	uint64 groups[TOPICS];
	bool is_actor;		/* so it votes on which table holds the users */
	bool may_be_person; /* so that table is worth a try */
	bool is_marked;
} Likes;

extern Likes likes_of(const Graph *graph, int32 node, const Entry *entry);

extern void conventions_begin(Graph *graph);

/*
 * Counts a column with its guess, or its known target.  Once for each, before
 * any of them is asked about.
 */
extern void conventions_count(Graph *graph, const Likes *likes);

/* The target lacks the column's values; a person says that it is wrong. */
extern void conventions_refute(Graph *graph, const Likes *likes, int32 target);
extern void conventions_reject(Graph *graph, const Likes *likes, int32 target);

/* Where most of the column's likes refer.  Returns how many, up to TOPICS. */
extern int conventions_targets(const Graph *graph, const Likes *likes,
							   int32 *targets);

/* Adds what the other columns say of a pair. */
extern void conventions_tell(const Graph *graph, const Likes *likes,
							 int32 target, Pairing *pairing);

#endif /* LSHENSEMBLE_CATALOG_GRAPH_CONVENTIONS_H */
