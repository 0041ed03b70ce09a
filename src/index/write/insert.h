/*
 * insert.h
 *		INSERT: the access method's callback.
 */
#ifndef LSHENSEMBLE_INSERT_H
#define LSHENSEMBLE_INSERT_H

#include "access/genam.h"
#include "nodes/execnodes.h"

extern bool lshensemble_insert(Relation index, Datum *values, bool *isnull,
							   ItemPointer tid, Relation heap,
							   IndexUniqueCheck unique, bool unchanged,
							   IndexInfo *info);

#endif /* LSHENSEMBLE_INSERT_H */
