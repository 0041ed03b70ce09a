/*
 * unread.h
 *		Counts the files that a run passes over, by kind.
 */
#ifndef LSHENSEMBLE_CATALOG_SOURCE_FILE_UNREAD_H
#define LSHENSEMBLE_CATALOG_SOURCE_FILE_UNREAD_H

#include "nodes/pg_list.h"

typedef struct UnreadFiles
{
	MemoryContext context; /* lasts as long as the run */
	List *kinds;
} UnreadFiles;

extern void unread_count(UnreadFiles *unread, const char *name);

/* Raises a notice, if there are any. */
extern void unread_tell(const UnreadFiles *unread, const char *hint);

#endif /* LSHENSEMBLE_CATALOG_SOURCE_FILE_UNREAD_H */
