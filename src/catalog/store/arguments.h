/*
 * arguments.h
 *		The arguments that the catalog's functions have in common.
 */
#ifndef LSHENSEMBLE_CATALOG_STORE_ARGUMENTS_H
#define LSHENSEMBLE_CATALOG_STORE_ARGUMENTS_H

#include "fmgr.h"
#include "nodes/pg_list.h"
#include "utils/jsonb.h"

#define NO_LIMIT (-1)

/* NULL for SQL's NULL. */
extern char *text_argument(FunctionCallInfo fcinfo, int argument);
extern Jsonb *jsonb_argument(FunctionCallInfo fcinfo, int argument);

/* The texts of an array, with a NULL for each NULL.  NIL for SQL's NULL. */
extern List *texts_argument(FunctionCallInfo fcinfo, int argument);

/* False for SQL's NULL. */
extern bool bool_argument(FunctionCallInfo fcinfo, int argument);

/* Both raise an error that names the argument if it is out of range. */
extern double fraction_argument(FunctionCallInfo fcinfo, int argument,
								const char *name);
extern int32 limit_argument(FunctionCallInfo fcinfo, int argument,
							const char *name);

#endif /* LSHENSEMBLE_CATALOG_STORE_ARGUMENTS_H */
