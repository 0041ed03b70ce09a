/*
 * insert.c
 *		INSERT: adds a row to the pending list, and flushes a full one.
 */
#include "postgres.h"

#include "storage/predicate.h"

#include "index/write/insert.h"
#include "index/write/append.h"
#include "index/write/maintain.h"
#include "index/write/value.h"

bool
lshensemble_insert(Relation index, Datum *values, bool *isnull,
				   ItemPointer tid, Relation heap, IndexUniqueCheck unique,
				   bool unchanged, IndexInfo *info)
{
	IndexValue value = value_read(index, tid, values, isnull);
	uint32 pages = append_row(index, &value);

	value_free(&value);

	/*
	 * The server checked before the row was there.  A serializable scan may
	 * have begun since, and missed it.
	 */
	CheckForSerializableConflictIn(index, NULL, InvalidBlockNumber);

	if (pending_is_full(index, pages))
		maintain_after_insert(index);
	return false;
}
