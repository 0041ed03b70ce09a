/*
 * planner.h
 *		What the planner can tell of a search's right operand.
 */
#ifndef LSHENSEMBLE_PLANNER_H
#define LSHENSEMBLE_PLANNER_H

#include "nodes/pathnodes.h"

/* Comparing two signatures that are not toasted, in cpu_operator_cost. */
#define COMPARE_COST 100

typedef struct SearchGuess
{
	double threshold;
	double hashes; /* or -1, if the query is not known until it runs */
} SearchGuess;

extern SearchGuess guess_search(PlannerInfo *root, Node *query);

#endif /* LSHENSEMBLE_PLANNER_H */
