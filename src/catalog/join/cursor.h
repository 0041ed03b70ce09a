/*
 * cursor.h
 *		The rows of a join, one at a time, and the account of them.
 */
#ifndef LSHENSEMBLE_CATALOG_JOIN_CURSOR_H
#define LSHENSEMBLE_CATALOG_JOIN_CURSOR_H

#include "catalog/join/lookup.h"

typedef struct JoinCursor JoinCursor;

/* One of the source's keys that was not matched exactly. */
typedef struct InexactKey
{
	struct InexactKey *same_hash;
	KeyText text;
	KeyMatch match;
	const char *written; /* in its first row; NULL if all its parts are */
	int64 row_count;
} InexactKey;

/* What became of the rows that reached a step. */
typedef struct Account
{
	int64 rows[TIERS];
	int64 repeated_rows; /* that came out more than once */
	int64 copies;		 /* and how often in all */
	List *inexact;		 /* of InexactKey, if the join lists them */
} Account;

/*
 * Goes through the steps that the join has now, and reads their targets if
 * that has not been done.  It has all the cells if the join gives them.
 */
extern JoinCursor *cursor_open(JoinPlan *join);
extern bool cursor_next(JoinCursor *cursor);

/* As in RowScan, by the places of the join's columns. */
extern NullableDatum cursor_cell(JoinCursor *cursor, int column);

/* The same rows as a scan, which has only what it needs and lists no keys. */
extern RowScan *join_scan(JoinPlan *join, ScanNeeds needs);

/* Of the rows so far.  It outlasts cursor_close. */
extern const Account *cursor_account(const JoinCursor *cursor, int step);
extern void cursor_close(JoinCursor *cursor);

/* Runs it to the end, for the account of its first step. */
extern const Account *join_account(JoinPlan *join);

/* Lets go of the targets. */
extern void join_end(JoinPlan *join);

#endif /* LSHENSEMBLE_CATALOG_JOIN_CURSOR_H */
