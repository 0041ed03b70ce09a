/*
 * spool.h
 *		Bytes that are written once and read often, in little memory.
 */
#ifndef LSHENSEMBLE_FILE_SPOOL_H
#define LSHENSEMBLE_FILE_SPOOL_H

#include "file/input.h"

typedef struct FileSpool FileSpool;

/*
 * An error's cleanup removes its temporary file, as file_spool_close() does.
 */
extern FileSpool *file_spool_create(void);
extern void file_spool_write(FileSpool *spool, const void *bytes, int length);

/* What has been written so far. */
extern FileInput file_spool_input(const FileSpool *spool);
extern void file_spool_close(FileSpool *spool);

#endif /* LSHENSEMBLE_FILE_SPOOL_H */
