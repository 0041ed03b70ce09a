/*
 * plan.h
 *		Compares some directories and files with the catalog's rows from them.
 */
#ifndef LSHENSEMBLE_CATALOG_SOURCE_FILE_PLAN_H
#define LSHENSEMBLE_CATALOG_SOURCE_FILE_PLAN_H

#include "catalog/source/file/paths.h"
#include "catalog/source/file/sketch.h"
#include "file/disk.h"

typedef struct PlannedFile
{
	const char *name; /* first, for path_find_enclosing */
	const DiskEntry *entry;
	const FileOptions *options;
	bool is_named; /* by the caller, so it is read whatever its name */
	List *known;   /* the names of it and its parts in the catalog */
	bool changed;  /* some of those has another state */
} PlannedFile;

typedef struct DirectoryPlan
{
	List *due; /* of PlannedFile, by name */
	int64 unchanged;
	int64 forgotten;
} DirectoryPlan;

/* Forgets the files that have gone, and counts those that are not wanted. */
extern DirectoryPlan plan_directories(FileRun *run, const List *roots,
									  AddedPaths *paths);

#endif /* LSHENSEMBLE_CATALOG_SOURCE_FILE_PLAN_H */
