/*
 * compound.h
 *		The container of the old Office formats.
 */
#ifndef LSHENSEMBLE_FORMAT_XLS_COMPOUND_H
#define LSHENSEMBLE_FORMAT_XLS_COMPOUND_H

#include "file/spool.h"

/*
 * A copy of the stream of this name at its top level, which the caller closes;
 * or NULL if there is none.  Raises an error if the file is damaged.
 */
extern FileSpool *compound_read_stream(const FileInput *input,
									   const char *name);

#endif /* LSHENSEMBLE_FORMAT_XLS_COMPOUND_H */
