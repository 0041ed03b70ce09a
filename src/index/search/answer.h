/*
 * answer.h
 *		The plan node that answers from the index: what the planner gives it.
 */
#ifndef LSHENSEMBLE_ANSWER_H
#define LSHENSEMBLE_ANSWER_H

#include "nodes/extensible.h"

#include "index/search/demands.h"

#define ANSWER_NAME "lshensemble"

/*
 * The node's custom_scan_tlist has the table's columns that the plan may use.
 * With ANSWER_STANDS_IN, the index's key comes before them, and the node makes
 * a stand-in for it.
 *
 * Its custom_exprs are these lists.
 */
typedef enum AnswerClauses
{
	ANSWER_KEYS,	 /* the index's conditions */
	ANSWER_ORDERING, /* its distance, or none */
	ANSWER_FILTERS,	 /* conditions on included columns, safe to try on any row
					  */
	ANSWER_TWIN /* none, or a signature that has to equal the counted query for
				   stand-ins to serve */
} AnswerClauses;

/* Its custom_private is a list of these integers. */
typedef enum AnswerSetting
{
	ANSWER_INDEX, /* an OID */
	ANSWER_STANDS_IN,
	ANSWER_COUNTING,
	ANSWER_FILTER_ODDS, /* one row in about this many passes the filters */
	ANSWER_ROWS			/* as in Demands */
} AnswerSetting;

extern const CustomScanMethods answer_scan_methods;

#endif /* LSHENSEMBLE_ANSWER_H */
