/*
 * graph.h
 *		The join graph of a catalog: what refers to what.
 *
 * It is made in three passes.  pairs.c proposes a few targets for each column,
 * guess.c guesses from the signatures what each refers to, and edges.c then
 * takes one source at a time, verifies, and chooses with the conventions in
 * view that those guesses show.
 */
#ifndef LSHENSEMBLE_CATALOG_GRAPH_GRAPH_H
#define LSHENSEMBLE_CATALOG_GRAPH_GRAPH_H

#include "utils/hsearch.h"

#include "catalog/graph/entries.h"
#include "catalog/match/decision.h"

#define NO_NODE (-1)
#define GRAPH_FILTER_SLOTS (256 * 1024)

typedef enum NodeFlag
{
	NODE_REFERRER = 1 << 0, /* it may refer to a key */
	NODE_KEY = 1 << 1,		/* it may be referred to */
	NODE_PART = 1 << 2,		/* of a key of several columns */
	NODE_ARRAY = 1 << 3,	/* it is judged by the kind of its elements */
	NODE_LABEL = 1 << 4,	/* it joins to others like it */
	NODE_KNOWN = 1 << 5,	/* its target is declared or confirmed */

	/* Of the last column of a guessed key. */
	NODE_LIST_READ = 1 << 6,
	NODE_LIST_UNIQUE = 1 << 7,

	/* Of a column that is judged as if its source had declared its types. */
	NODE_AS_TYPED = 1 << 8,
	NODE_AS_CODE = 1 << 9, /* then it is no measure */
	NODE_AS_KEY = 1 << 10  /* and would have been presumed the key */
} NodeFlag;

/* All that stays in memory of each entry, with its place in the entries. */
typedef struct GraphNode
{
	int32 first;	 /* node of its source */
	int32 refers_to; /* never in a circle */
	int32 guess;	 /* its likeliest target when it was judged alone */
	float chance;	 /* of that */
	uint32 layout;	 /* of a first node: a hash of the columns' names, or 0 */
	uint16 own_key;	 /* of a first node: the key's place from 1, or 0 */
	uint16 width;	 /* of a first node: the columns */
	int16 odds;		 /* of refers_to, in hundredths */
	uint16 flags;
	uint16 traits;
} GraphNode;

struct Candidate;

typedef struct GraphOptions
{
	double threshold;
	double min_score;
	bool verify;

	/*
	 * Count the rows of each edge, and take one that nearly all rows obey even
	 * if it falls short of the threshold.  Needs `verify`.
	 */
	bool by_rows;

	bool with_declared;		 /* list them, and learn from them */
	bool doubts_constraints; /* verify even those that are validated */

	/*
	 * Also list the edges that would mislead without their reason and counts:
	 * a well-named one with many orphans, and one for the rows of a type.
	 */
	bool with_caveats;

	/*
	 * If set, it says between which sources edges are verified.  The others
	 * are given as assumed.
	 */
	bool (*wants)(SourceId from, SourceId to, void *state);
	void *wants_state;

	/*
	 * Pair labels too, and leave out keys of several columns.  Columns without
	 * declared types count only as labels.
	 */
	bool for_families;

	/* For fitting: other weights, and every candidate with its features. */
	const float *weights;
	void (*trace)(const struct Candidate *candidate, void *state);
	void *trace_state;
} GraphOptions;

typedef struct Graph
{
	Catalog *catalog;
	GraphOptions options;
	int kilobytes; /* for each of the things that take memory at one time */

	int sort_kilobytes; /* for each of the Bins */

	GraphEntries *entries;
	int32 count;
	int32 capacity;
	GraphNode *nodes;
	bool has_schemas; /* more than one */

	/* Counting filters: of tables' names, their first words and their keys. */
	int32 table_count;
	uint8 *table_names;
	uint8 *table_prefixes;
	uint8 *key_names;

	struct votes_hash *conventions;
	HTAB *types; /* see typed.c; NULL until it is needed */

	HTAB *known;	   /* joins, by their source: see known.c */
	HTAB *known_nodes; /* the nodes of their columns, and of rejected ones */
	HTAB *taken;	   /* identities of the known joins, and of chosen lists */
} Graph;

/*
 * Loads the entries in scope.  The graph lives in the current memory context.
 */
extern Graph *graph_begin(Catalog *catalog, const GraphOptions *options);
extern void graph_end(Graph *graph);

/* Corrects a node, and its entry, once all tables and its keys are known. */
extern void graph_review_node(Graph *graph, int32 node, Entry *entry);

/* Newly allocated, and with the facts by which the graph judges it. */
extern Entry *graph_entry(const Graph *graph, int32 node);
extern void graph_judge(ColumnFacts *facts, int flags);

/* A pair has no chance unless its containment may reach this. */
extern double graph_admission(const Graph *graph);

/* The same for a pair whose names leave little doubt. */
extern double graph_dirty_admission(const Graph *graph);

/* The node of a source's primary or presumed key, or NO_NODE. */
static inline int32
graph_own_key(const Graph *graph, int32 first)
{
	return graph->nodes[first].own_key > 0
			   ? first + graph->nodes[first].own_key - 1
			   : NO_NODE;
}

/* Whether two sources have the same columns, as a copy has. */
extern bool graph_are_twins(const Graph *graph, int32 a, int32 b);

/* The node after the last of a source's. */
extern int32 graph_source_end(const Graph *graph, int32 first);

/* The key that a node refers to in the end, and the steps to there. */
extern int32 graph_root(const Graph *graph, int32 node, int *depth);

/* Whether following references from one node leads to another. */
extern bool graph_leads_to(const Graph *graph, int32 from, int32 to);

/* Adds a table to the filters that the next two read. */
extern void graph_count_table(Graph *graph, const char *stem);

/* Adds a table's own key, and says how many have that stem. */
extern void graph_count_key(Graph *graph, const char *stem);
extern int graph_keys_named(const Graph *graph, const char *stem);

/* Whether some table has this very stem. */
extern bool graph_names_table(const Graph *graph, const char *stem);

/* The share of the tables whose stems have this one's first word. */
extern float graph_prefix_share(const Graph *graph, const char *stem);

/* Whether the first words of a table's stem are some other table's. */
extern bool graph_has_parent(const Graph *graph, const char *stem);

/* The tables whose stems begin with all the words of this one. */
extern int graph_children(const Graph *graph, const char *stem);

/* The bytes at the start of a table's stem that several tables share. */
extern int graph_table_prefix(const Graph *graph, const char *stem);

#endif /* LSHENSEMBLE_CATALOG_GRAPH_GRAPH_H */
