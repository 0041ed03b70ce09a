/*
 * ordering.h
 *		Shapes the planner's path for an ordered scan.
 */
#ifndef LSHENSEMBLE_ORDERING_H
#define LSHENSEMBLE_ORDERING_H

#include "nodes/pathnodes.h"

/* Call it before the path is costed, or is compared with any other. */
extern void shape_ordered_path(IndexPath *path);

#endif /* LSHENSEMBLE_ORDERING_H */
