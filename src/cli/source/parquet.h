/*
 * parquet.h
 *		Parquet files, which the store reads through copies in CSV.
 */
#ifndef LSHENSEMBLE_CLI_PARQUET_H
#define LSHENSEMBLE_CLI_PARQUET_H

/* Those at or below the path that lack a copy.  The caller has the turn. */
extern void parquet_convert(const char *path);

/* Removes the copies that no file in the catalog needs.  Likewise. */
extern void parquet_tidy(void);

#endif /* LSHENSEMBLE_CLI_PARQUET_H */
