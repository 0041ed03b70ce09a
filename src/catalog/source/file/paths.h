/*
 * paths.h
 *		The files and folders that a person has added, and their options.
 */
#ifndef LSHENSEMBLE_CATALOG_SOURCE_FILE_PATHS_H
#define LSHENSEMBLE_CATALOG_SOURCE_FILE_PATHS_H

#include "catalog/source/file/options.h"
#include "catalog/store/catalog.h"

typedef struct AddedPaths AddedPaths;

/* `given` are the options of one run, or NULL.  They come before the rest. */
extern AddedPaths *added_paths_load(const Catalog *catalog, Jsonb *given);

/*
 * How to read a file: as remember_files was told of it, or else of the nearest
 * folder above it.  The result lasts as long as `paths`.
 */
extern const FileOptions *added_paths_options(AddedPaths *paths,
											  const char *name);

/*
 * Of an array that is sorted by path_compare, the item with this name, or else
 * with the longest start of it that ends before a slash; or NULL.  Each item
 * begins with its name.
 */
extern void *path_find_enclosing(const char *name, const void *items,
								 int count, size_t size);
extern int path_compare(const void *a, const void *b);

#endif /* LSHENSEMBLE_CATALOG_SOURCE_FILE_PATHS_H */
