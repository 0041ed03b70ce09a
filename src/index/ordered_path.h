/*
 * ordered_path.h
 *		Shapes the planner's path for an ordered scan.
 */
#ifndef LSHENSEMBLE_ORDERED_PATH_H
#define LSHENSEMBLE_ORDERED_PATH_H

#include "nodes/pathnodes.h"

/* Call it before the path is costed, or is compared with any other. */
extern void shape_ordered_path(IndexPath *path);

#endif /* LSHENSEMBLE_ORDERED_PATH_H */
