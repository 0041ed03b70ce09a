/*
 * statement.h
 *		The SQL that runs a planned join of one step.
 */
#ifndef LSHENSEMBLE_CATALOG_JOIN_STATEMENT_H
#define LSHENSEMBLE_CATALOG_JOIN_STATEMENT_H

#include "access/htup_details.h"

#include "catalog/join/join.h"

#define STATEMENT_MAX_COLUMNS MaxHeapAttributeNumber

/*
 * Both name the key's columns, so they choose nothing anew.  The first raises
 * an error if there are too many columns to make a table of.
 */
extern char *join_rows_sql(const JoinPlan *join);
extern char *join_unmatched_sql(const JoinPlan *join);

#endif /* LSHENSEMBLE_CATALOG_JOIN_STATEMENT_H */
