/*
 * map.h
 *		A hash table from 64-bit hashes to pointers.
 */
#ifndef LSHENSEMBLE_CATALOG_JOIN_MAP_H
#define LSHENSEMBLE_CATALOG_JOIN_MAP_H

typedef struct map_hash HashMap;

/* It stays in the current memory context. */
extern HashMap *map_begin(void);

/* NULL if there is no such hash. */
extern void *map_get(HashMap *map, uint64 hash);

/* Where the hash's pointer is, until the next call.  A new one is NULL. */
extern void **map_place(HashMap *map, uint64 hash);

#endif /* LSHENSEMBLE_CATALOG_JOIN_MAP_H */
