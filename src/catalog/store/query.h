/*
 * query.h
 *		Runs SQL for the catalog's routines, with the caller's rights.
 */
#ifndef LSHENSEMBLE_CATALOG_STORE_QUERY_H
#define LSHENSEMBLE_CATALOG_STORE_QUERY_H

#include "executor/tuptable.h"
#include "utils/queryenvironment.h"

#define QUERY_MAX_ARGUMENTS 8

typedef enum QueryFlag
{
	/* It sees what this transaction has done until now, and may write. */
	QUERY_VOLATILE = 1 << 0,

	/* It is short and frequent: its plan is kept, and uses indexes. */
	QUERY_LOOKUP = 1 << 1,

	/* It sees what others have committed, whatever the isolation level. */
	QUERY_LATEST = 1 << 2
} QueryFlag;

/*
 * Called in the memory context of query_run's caller, with every value of the
 * row extracted.  The row is gone afterwards.
 */
typedef void (*RowHandler)(TupleTableSlot *row, void *state);

typedef struct CatalogQuery
{
	const char *sql;
	int flags;
	RowHandler handler; /* or NULL */
	void *state;
	EphemeralNamedRelation rows; /* that the SQL may name, or NULL */

	int count;
	Oid types[QUERY_MAX_ARGUMENTS];
	Datum values[QUERY_MAX_ARGUMENTS];
	char nulls[QUERY_MAX_ARGUMENTS];
} CatalogQuery;

/* Each gives the next of $1, $2, ...  A NULL text or pointer is SQL's NULL. */
extern void query_add(CatalogQuery *query, Oid type, Datum value);
extern void query_add_pointer(CatalogQuery *query, Oid type,
							  const void *value);
extern void query_add_text(CatalogQuery *query, const char *value);

/* Returns the number of rows returned or written. */
extern uint64 query_run(CatalogQuery *query);

/* A copy of the first value of the one row; false if it is NULL or absent. */
extern bool query_value(CatalogQuery *query, Datum *value);

/* The same for a text, or NULL. */
extern char *query_text(CatalogQuery *query);

/* A row's text, newly allocated, or NULL. */
extern char *row_text(const TupleTableSlot *row, int column);

/* The same for an array of texts, or NIL. */
extern List *row_texts(const TupleTableSlot *row, int column);
extern List *array_texts(Datum array);

/*
 * Sets search_path to pg_catalog and turns JIT off, until query_unpin or an
 * error.  Resolve the caller's names first: all our SQL runs between the two.
 */
extern int query_pin(void);
extern void query_unpin(int level);

/* Changes a setting until the innermost GUC nesting level ends. */
extern void query_set(const char *name, const char *value);

typedef enum AttemptMode
{
	ATTEMPT_KEEP,

	/*
	 * Roll back even a success, to let go of its locks: a search may read more
	 * tables than the lock table has room for.
	 */
	ATTEMPT_READ
} AttemptMode;

/*
 * Calls `work` in a subtransaction and in the caller's memory context. Returns
 * the error that it raised, or NULL.  A cancel is raised again, and so is a
 * full lock table, since all further work would fail too.
 */
extern ErrorData *query_attempt(void (*work)(void *state), void *state,
								AttemptMode mode);

/* query_run under ATTEMPT_READ. */
extern ErrorData *query_read(CatalogQuery *query);

#endif /* LSHENSEMBLE_CATALOG_STORE_QUERY_H */
