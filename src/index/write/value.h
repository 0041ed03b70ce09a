/*
 * value.h
 *		A heap row, as the index takes it.
 */
#ifndef LSHENSEMBLE_VALUE_H
#define LSHENSEMBLE_VALUE_H

#include "forest/directory.h"
#include "index/pages/included.h"
#include "type/minhash.h"

typedef struct IndexValue
{
	Row row;
	RowValues included;
	uint64 *hashes; /* NULL for SQL's NULL */
} IndexValue;

/* Takes the index's columns, as the server hands them to an access method. */
static inline IndexValue
value_read(Relation index, const ItemPointerData *tid, const Datum *datums,
		   const bool *nulls)
{
	RowValues included = included_pack(index, datums + 1, nulls + 1);
	Signature signature;

	if (nulls[0])
		return (IndexValue){row_make(tid, NULL), included, NULL};
	minhash_unpack(datums[0], &signature);
	return (IndexValue){row_make(tid, &signature), included, signature.hashes};
}

static inline void
value_free(IndexValue *value)
{
	if (value->included.bytes != NULL)
		pfree(unconstify(uint8 *, value->included.bytes));
	if (value->hashes != NULL)
		pfree(value->hashes);
}

#endif /* LSHENSEMBLE_VALUE_H */
