/*
 * append.h
 *		Adds rows to the open pending list, and seals it.
 */
#ifndef LSHENSEMBLE_APPEND_H
#define LSHENSEMBLE_APPEND_H

#include "index/write/value.h"

/* Returns the number of pages that the list then has. */
extern uint32 append_row(Relation index, const IndexValue *value);

/* The caller holds the maintenance lock, and there is no sealed list. */
extern void append_seal(Relation index);

#endif /* LSHENSEMBLE_APPEND_H */
