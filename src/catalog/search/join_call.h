/*
 * join_call.h
 *		The arguments of the functions that join.
 */
#ifndef LSHENSEMBLE_CATALOG_SEARCH_JOIN_CALL_H
#define LSHENSEMBLE_CATALOG_SEARCH_JOIN_CALL_H

#include "catalog/join/cursor.h"

/* What a call is to give, besides the account. */
typedef enum JoinOutput
{
	JOIN_CELLS = 1 << 0,
	JOIN_UNMATCHED = 1 << 1
} JoinOutput;

/*
 * Plans the join of (source, source_columns, target, options, catalog), or
 * with `has_arrays` of (source, source_columns, targets, options[], catalog).
 */
extern JoinPlan *join_of_call(FunctionCallInfo fcinfo, bool has_arrays,
							  int outputs);

#endif /* LSHENSEMBLE_CATALOG_SEARCH_JOIN_CALL_H */
