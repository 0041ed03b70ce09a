/*
 * plan.h
 *		From a caller's names and options to a JoinPlan.
 */
#ifndef LSHENSEMBLE_CATALOG_JOIN_PLAN_H
#define LSHENSEMBLE_CATALOG_JOIN_PLAN_H

#include "utils/jsonb.h"

#include "catalog/join/join.h"

/*
 * These need query_pin.  The join stays in the current memory context.  Before
 * its first step, set what it is to give, and planned_steps if that is not 1.
 */
extern JoinPlan *join_begin(Catalog *catalog, const Source *source,
							bool is_clean);

/* A step with its options read, for join_add. */
extern JoinStep *step_create(const JoinPlan *join, const Source *target,
							 Jsonb *options);

/*
 * `names` are those of the source's key.  They may be NIL if the step's
 * options name its key.  False if the target holds none of the keys: see
 * choose_key.
 */
extern bool join_add(JoinPlan *join, JoinStep *step, const List *names);

/* After a change to the columns that its last step wants. */
extern void join_lay_out_again(JoinPlan *join);

/* Names the step's key by entries of the target, for join_add. */
extern void step_set_key(JoinStep *step, const Entry *const *columns,
						 int count);

/* Lists of the names of a step's key, on either side. */
extern List *step_source_names(const JoinPlan *join, const JoinStep *step);
extern List *step_target_names(const JoinStep *step);

/* For each column, a name that a table could have for it. */
extern const char **join_identifiers(const JoinPlan *join);

#endif /* LSHENSEMBLE_CATALOG_JOIN_PLAN_H */
