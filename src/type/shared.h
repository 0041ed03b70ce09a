/*
 * shared.h
 *		One copy in memory of a value that many parts of a plan use.
 */
#ifndef LSHENSEMBLE_SHARED_H
#define LSHENSEMBLE_SHARED_H

#include "fmgr.h"

/* Shorter values are not worth sharing. */
#define SHARED_MIN_BYTES 8192

/* A flat value equal to this one, valid for as long as the current context. */
extern Datum shared_copy(Datum value);

/*
 * Both take over fn_extra, for arguments 0 and 1 of the call site.  They
 * return a value that is not on disk as it is.
 *
 * The first fetches a value that the site has met twice running, or that is in
 * memory already; the result is valid until its next call.  The second fetches
 * any, and that is valid for as long as the current context.
 */
extern Datum shared_recall(FmgrInfo *call_site, int argument, Datum value);
extern Datum shared_fetch(FmgrInfo *call_site, int argument, Datum value);

/* Has neither been called for this call site yet? */
static inline bool
shared_is_new_site(const FmgrInfo *call_site)
{
	return call_site != NULL && call_site->fn_extra == NULL;
}

/* For the planner, which wraps a partition's ORDER BY operand in it. */
extern PGDLLEXPORT Datum lshensemble_share(PG_FUNCTION_ARGS);

#endif /* LSHENSEMBLE_SHARED_H */
