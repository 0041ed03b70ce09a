/*
 * value.h
 *		A heap row's signature, as the index takes it.
 */
#ifndef LSHENSEMBLE_VALUE_H
#define LSHENSEMBLE_VALUE_H

#include "forest/directory.h"
#include "type/minhash.h"

typedef struct IndexValue
{
	Row row;
	uint64 *hashes; /* NULL for SQL's NULL */
} IndexValue;

static inline IndexValue
value_read(const ItemPointerData *tid, Datum datum, bool isnull)
{
	Signature signature;

	if (isnull)
		return (IndexValue){row_make(tid, NULL), NULL};
	minhash_unpack(datum, &signature);
	return (IndexValue){row_make(tid, &signature), signature.hashes};
}

static inline void
value_free(IndexValue *value)
{
	if (value->hashes != NULL)
		pfree(value->hashes);
}

#endif /* LSHENSEMBLE_VALUE_H */
