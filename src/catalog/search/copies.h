/*
 * copies.h
 *		Whether two sources have the same rows.
 *
 * The order of the rows and of the columns does not count, nor do the columns'
 * names, nor whether either is a table or a file.
 */
#ifndef LSHENSEMBLE_CATALOG_SEARCH_COPIES_H
#define LSHENSEMBLE_CATALOG_SEARCH_COPIES_H

#include "catalog/source/name.h"

/* Ever dearer tests.  Each hash is 0 where it cannot be had. */
typedef struct Content
{
	uint64 shape;  /* the columns' counts and ranges */
	uint64 values; /* their signatures */
	uint64 rows;

	/* Some column tells the rows apart, so equal values mean equal rows. */
	bool is_telling;
	bool has_values;
	bool has_rows;
} Content;

/* With its shape alone. */
extern Content content_begin(const Source *source);

/* Both work their hash out once.  The second reads the source. */
extern void content_add_values(Content *content, const Source *source);
extern void content_add_rows(Content *content, Catalog *catalog,
							 const Source *source);

#endif /* LSHENSEMBLE_CATALOG_SEARCH_COPIES_H */
