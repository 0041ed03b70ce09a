/*
 * parts.h
 *		Tells a folder of Parquet parts from a folder of tables.
 */
#ifndef LSHENSEMBLE_FILE_PARTS_H
#define LSHENSEMBLE_FILE_PARTS_H

#include "nodes/pg_list.h"

/*
 * The paths of the parts below a folder, from there and in order; or NIL if it
 * is no such folder.  Every folder within those paths is named such as a=b.
 */
extern List *parts_list(const char *folder);

#endif /* LSHENSEMBLE_FILE_PARTS_H */
