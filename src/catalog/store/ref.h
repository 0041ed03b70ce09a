/*
 * ref.h
 *		lshensemble_ref: a reference to a table or to one of its columns.
 */
#ifndef LSHENSEMBLE_CATALOG_STORE_REF_H
#define LSHENSEMBLE_CATALOG_STORE_REF_H

#include "access/attnum.h"

/* Stored as an int64: the table's OID, then 16 bits of column number. */
#define REF_COLUMN_BITS 16

static inline int64
ref_make(Oid table, AttrNumber column)
{
	return ((int64) table << REF_COLUMN_BITS) | (uint16) column;
}

static inline Oid
ref_table(int64 ref)
{
	return (Oid) (ref >> REF_COLUMN_BITS);
}

static inline AttrNumber
ref_column(int64 ref)
{
	return (AttrNumber) (ref & PG_UINT16_MAX);
}

/* An array of references to some columns.  `type` is lshensemble_ref. */
extern Datum ref_array(Oid type, Oid table, const AttrNumber *columns,
					   int count);

/* The column numbers in such an array.  One that is gone is 0. */
extern AttrNumber *ref_array_columns(Datum array, int *count);

/* A column's present name; NULL if it is gone. */
extern char *ref_column_name(Oid table, AttrNumber column);

/* One name as it is, or several as SQL lists them: (a, "B"). */
extern const char *column_list_name(const char *const *names, int count);

#endif /* LSHENSEMBLE_CATALOG_STORE_REF_H */
