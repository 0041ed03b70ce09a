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

/*
 * Where the key pairs numbers or dates with text, sets as_written if the cells
 * agree better as they are written.  That reads both sides.
 */
extern void choose_forms(JoinPlan *join, JoinStep *step);

#endif /* LSHENSEMBLE_CATALOG_JOIN_CHOOSE_H */
