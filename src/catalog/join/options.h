/*
 * options.h
 *		A join's options, and the names of columns as a caller gives them.
 */
#ifndef LSHENSEMBLE_CATALOG_JOIN_OPTIONS_H
#define LSHENSEMBLE_CATALOG_JOIN_OPTIONS_H

#include "utils/jsonb.h"

#include "catalog/join/join.h"

/*
 * The place of the column with this name, in any letter case if only one has
 * it.  Raises an error that lists the columns if there is none.
 */
extern int column_named(const JoinColumns *columns, const char *name);

/* The option "clean", which has to be known before the columns are. */
extern bool options_are_clean(Jsonb *options);

/* Into the step, which has its target.  Raises an error for any mistake. */
extern void options_read(Jsonb *options, const JoinPlan *join, JoinStep *step);

#endif /* LSHENSEMBLE_CATALOG_JOIN_OPTIONS_H */
