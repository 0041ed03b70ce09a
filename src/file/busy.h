/*
 * busy.h
 *		Whether another program is writing to an SQLite database.
 */
#ifndef LSHENSEMBLE_FILE_BUSY_H
#define LSHENSEMBLE_FILE_BUSY_H

/* Raises an error if one is, or if one stopped half way.  It takes no lock. */
extern void busy_refuse_database(const char *path, int descriptor);

#endif /* LSHENSEMBLE_FILE_BUSY_H */
