/*
 * build.h
 *		CREATE INDEX: the access method's callbacks.
 */
#ifndef LSHENSEMBLE_BUILD_H
#define LSHENSEMBLE_BUILD_H

#include "access/genam.h"
#include "nodes/execnodes.h"

extern IndexBuildResult *lshensemble_build(Relation heap, Relation index,
										   IndexInfo *info);
extern void lshensemble_build_empty(Relation index);
extern char *lshensemble_build_phase(int64 phase);

#endif /* LSHENSEMBLE_BUILD_H */
