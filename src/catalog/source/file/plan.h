/*
 * plan.h
 *		Compares a directory with the catalog's rows from it.
 */
#ifndef LSHENSEMBLE_CATALOG_SOURCE_FILE_PLAN_H
#define LSHENSEMBLE_CATALOG_SOURCE_FILE_PLAN_H

#include "catalog/source/file/sketch.h"
#include "file/disk.h"

typedef struct PlannedFile
{
	const DiskEntry *entry;
	List *known;  /* the names of it and its parts in the catalog */
	bool changed; /* some of those has another state */
} PlannedFile;

typedef struct DirectoryPlan
{
	List *due; /* of PlannedFile, by name */
	int64 unchanged;
	int64 forgotten;
} DirectoryPlan;

/* Forgets the files that have gone, and counts those that are not wanted. */
extern DirectoryPlan plan_directory(FileRun *run, const char *root);

#endif /* LSHENSEMBLE_CATALOG_SOURCE_FILE_PLAN_H */
