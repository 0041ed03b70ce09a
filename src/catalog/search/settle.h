/*
 * settle.h
 *		What a join with one target comes to, by reading it where that is
 *		wanted and possible.
 */
#ifndef LSHENSEMBLE_CATALOG_SEARCH_SETTLE_H
#define LSHENSEMBLE_CATALOG_SEARCH_SETTLE_H

#include "catalog/search/choices.h"

typedef struct TableSearch
{
	double enough; /* an exact containment that is not called loose */
	bool verify;
	bool is_open; /* no threshold was given, so chance matches are left out */
	List *about;  /* see about.h */
	const Source *only;	   /* or NULL to search the catalog */
	const Entry **columns; /* of that one, if they have been chosen */
} TableSearch;

typedef struct Outcome
{
	KeyForm form;
	double containment;
	double kept; /* the share of the source's rows with a key that match */
	double fan_out;
	bool is_read;

	/* The numbers of the target's columns that the source has already. */
	Bitmapset *known;

	const char *obstacle; /* why the target cannot be read, or NULL */
} Outcome;

/* `columns` are the choice's. */
extern Outcome settle_choice(const SourceKey *key, const ColumnChoice *choice,
							 const Source *target, const Entry *const *columns,
							 const TableSearch *search);

#endif /* LSHENSEMBLE_CATALOG_SEARCH_SETTLE_H */
