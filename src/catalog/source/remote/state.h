/*
 * state.h
 *		A text that changes when the rows of a table in another database do.
 */
#ifndef LSHENSEMBLE_CATALOG_SOURCE_REMOTE_STATE_H
#define LSHENSEMBLE_CATALOG_SOURCE_REMOTE_STATE_H

#include "catalog/source/remote/connection.h"

/* NULL if nothing would bear witness to a change, or it does not answer. */
extern char *remote_rows_state(Oid relation);

/* Why that has failed in this statement, or NULL.  It counts as told now. */
extern const RemoteFault *remote_state_fault(Oid relation, bool *was_told);

/* Raises that fault if it is fresh, so that nobody waits for it again. */
extern void remote_check_waited(Oid relation);

#endif /* LSHENSEMBLE_CATALOG_SOURCE_REMOTE_STATE_H */
