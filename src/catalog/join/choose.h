/*
 * choose.h
 *		Which columns a step joins on.
 */
#ifndef LSHENSEMBLE_CATALOG_JOIN_CHOOSE_H
#define LSHENSEMBLE_CATALOG_JOIN_CHOOSE_H

#include "catalog/join/join.h"

/*
 * Completes the step's key.  `given` are the places of the source's key, or
 * NIL if the step's own options name its parts.  Returns false if some part
 * is held by no column, and raises an error that lists the choices if there is
 * more than one.
 */
extern bool choose_key(JoinPlan *join, JoinStep *step, const List *given);

#endif /* LSHENSEMBLE_CATALOG_JOIN_CHOOSE_H */
