/*
 * map.c
 *		A hash table from 64-bit hashes to pointers.
 */
#include "postgres.h"

#include "catalog/join/map.h"

typedef struct MapEntry
{
	uint64 hash;
	void *pointer;
	char status;
} MapEntry;

#define SH_PREFIX map
#define SH_ELEMENT_TYPE MapEntry
#define SH_KEY_TYPE uint64
#define SH_KEY hash
#define SH_HASH_KEY(table, key) ((uint32) (key))
#define SH_EQUAL(table, a, b) ((a) == (b))
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

HashMap *
map_begin(void)
{
	return map_create(CurrentMemoryContext, 256, NULL);
}

void *
map_get(HashMap *map, uint64 hash)
{
	const MapEntry *entry = map_lookup(map, hash);

	return entry != NULL ? entry->pointer : NULL;
}

void **
map_place(HashMap *map, uint64 hash)
{
	bool found;
	MapEntry *entry = map_insert(map, hash, &found);

	if (!found)
		entry->pointer = NULL;
	return &entry->pointer;
}
