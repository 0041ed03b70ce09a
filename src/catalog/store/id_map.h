/*
 * id_map.h
 *		A hash table whose entries begin with a key of 64 bits.
 */
#ifndef LSHENSEMBLE_CATALOG_STORE_ID_MAP_H
#define LSHENSEMBLE_CATALOG_STORE_ID_MAP_H

#include "utils/hsearch.h"

/* It lives in the current memory context. */
static inline HTAB *
id_map_create(const char *name, Size entry_size)
{
	HASHCTL control = {.keysize = sizeof(uint64),
					   .entrysize = entry_size,
					   .hcxt = CurrentMemoryContext};

	return hash_create(name, 64, &control,
					   HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
}

#endif /* LSHENSEMBLE_CATALOG_STORE_ID_MAP_H */
