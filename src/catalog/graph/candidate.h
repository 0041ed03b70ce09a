/*
 * candidate.h
 *		A source, a target, and all that is known of the pair.
 */
#ifndef LSHENSEMBLE_CATALOG_GRAPH_CANDIDATE_H
#define LSHENSEMBLE_CATALOG_GRAPH_CANDIDATE_H

#include "catalog/graph/conventions.h"
#include "catalog/graph/keys.h"
#include "catalog/graph/typed.h"
#include "catalog/match/count.h"

/* A column, ready to be compared with its targets. */
typedef struct Column
{
	int32 node;
	Entry *entry;
	Seeker *seeker;		/* NULL until it is needed */
	const Likes *likes; /* if the conventions are to be heard */
} Column;

typedef struct Candidate
{
	Check check;
	bool is_settled; /* it is verified, or will not be */
	bool is_by_name; /* its source has no signature */
	Features features;
	double odds;

	int32 source_nodes[INDEX_MAX_KEYS];
	int32 target_node; /* of its first part */

	Pairing pairing;	/* of single columns */
	const ListKey *key; /* or else these two */
	ListPairing list;
	int lead; /* the part whose column has the most values */
} Candidate;

extern const Referrer *column_referrer(Graph *graph, Column *column);

/*
 * Compares the signatures.  False if the target cannot hold as much of the
 * source as graph_admission asks.
 */
extern bool column_compare(Graph *graph, Column *source, int32 node,
						   const Entry *target, Pairing *pairing,
						   Measure *measure);

/* NULL if the pair has no chance, or a person has rejected it. */
extern Candidate *candidate_create(Graph *graph, Column *source, int32 node,
								   const Entry *target);

/* The same for the rows of one type. */
extern Candidate *candidate_of_type(Graph *graph, const Column *source,
									const TypedTarget *typed);

/*
 * Sets the features and the odds, hoping for the best of what is not settled.
 */
extern void candidate_weigh(const Graph *graph, Candidate *candidate);

/* Whether it holds enough of the source, or may yet prove to. */
extern bool candidate_may_pass(const Graph *graph, const Candidate *candidate);

/* Whether it does so only because its name leaves little doubt. */
extern bool candidate_is_dirty(const Graph *graph, const Candidate *candidate);

/* The best of some rivals, and its probability.  There is at least one. */
extern Candidate *candidates_choose(const Graph *graph, const List *rivals,
									double *probability);

#endif /* LSHENSEMBLE_CATALOG_GRAPH_CANDIDATE_H */
