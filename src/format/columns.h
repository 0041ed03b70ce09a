/*
 * columns.h
 *		The columns of a table whose rows name their cells, as they come.
 */
#ifndef LSHENSEMBLE_FORMAT_COLUMNS_H
#define LSHENSEMBLE_FORMAT_COLUMNS_H

typedef struct NamedColumns NamedColumns;

extern NamedColumns *named_columns_create(void);

/* The column of a key, which is added if new.  `line` is for an error. */
extern int named_columns_find(NamedColumns *keys, const char *path,
							  int64 line);

/* Adds a column, even if another has that key. */
extern int named_columns_add(NamedColumns *keys, const char *path, int64 line);
extern int named_columns_count(const NamedColumns *keys);

/* Its key, tidied.  No name is blank, and no two are alike. */
extern char *named_columns_name(const NamedColumns *keys, int column);

#endif /* LSHENSEMBLE_FORMAT_COLUMNS_H */
