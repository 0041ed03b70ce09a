/*
 * clause.h
 *		The SQL that a person would write to join two tables.
 *
 * It matches the values that signatures do, and needs the extension only to
 * fold.
 */
#ifndef LSHENSEMBLE_CATALOG_CLAUSE_H
#define LSHENSEMBLE_CATALOG_CLAUSE_H

#include "catalog/store/entry.h"
#include "catalog/source/table/column.h"

/* One side of an equality. */
typedef struct JoinOperand
{
	const char *alias; /* not quoted */
	TableColumn column;
} JoinOperand;

/*
 * One equality, which means the same under any search_path.  With `fold`, the
 * qualified name of minhash_fold, text is compared as that leaves it.
 */
extern char *join_equality_sql(const JoinOperand *from, const JoinOperand *to,
							   const char *fold);

/* What follows FROM source. */
extern char *join_clause_sql(const Entry *source, const Entry *target);

#endif /* LSHENSEMBLE_CATALOG_CLAUSE_H */
