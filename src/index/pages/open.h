/*
 * open.h
 *		Opens an index for a function that a user has called on it.
 */
#ifndef LSHENSEMBLE_OPEN_H
#define LSHENSEMBLE_OPEN_H

#include "utils/relcache.h"
#include "utils/snapshot.h"

typedef enum Purpose
{
	OPEN_TO_INSPECT, /* needs the right to read the whole table */
	OPEN_TO_CHANGE	 /* needs ownership */
} Purpose;

typedef struct OpenIndex
{
	Relation table;
	Relation index;
} OpenIndex;

extern OpenIndex open_index(Oid oid, Purpose purpose);

/* Raises an error if the index may lack a row that the snapshot sees. */
extern void check_index_serves(Relation index, Snapshot snapshot);

/* The locks stay until the transaction ends. */
extern void close_index(OpenIndex *open);

#endif /* LSHENSEMBLE_OPEN_H */
