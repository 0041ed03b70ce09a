/*
 * gzip.h
 *		Unpacks gzip.
 */
#ifndef LSHENSEMBLE_FILE_GZIP_H
#define LSHENSEMBLE_FILE_GZIP_H

#include "file/budget.h"
#include "file/spool.h"

extern void gzip_unpack(const FileInput *input, UnpackBudget *budget,
						FileSpool *spool);

#endif /* LSHENSEMBLE_FILE_GZIP_H */
