/*
 * entry.h
 *		A row of the catalog as the caller may know it, under its present
 *		names.
 */
#ifndef LSHENSEMBLE_CATALOG_ENTRY_H
#define LSHENSEMBLE_CATALOG_ENTRY_H

#include "datatype/timestamp.h"

#include "catalog/store/rights.h"
#include "rank/column.h"

typedef struct Entry
{
	ColumnFacts facts;
	int64 id; /* 0 if it is not stored */

	Oid relation;			 /* InvalidOid for a file */
	const char *schema_name; /* NULL for a file */
	const char *table_name;	 /* NULL if it is only a signature */
	const char *column_name; /* several are written as a list */

	int part_count;
	const char **part_names;
	const AttrNumber *attributes; /* of a file, unsigned places from 1 */
	int column_number;			  /* 0 for several */

	const char *type_name; /* NULL for a file */
	int64 value_count;
	TimestampTz sketched_at;
	const char *source_state;
	const char *skipped;
	bool is_as_stored; /* its names are */

	/* Perhaps toasted, and 0 if there is none. */
	Datum signature;
	Datum loose;
} Entry;

typedef enum EntryStatus
{
	ENTRY_USABLE,
	ENTRY_EMPTY,  /* it has no signature */
	ENTRY_HIDDEN, /* the caller may not be told of its values */
	ENTRY_GONE	  /* the table or the column is, or it never was a column */
} EntryStatus;

/* SELECT, the fields that entry_read takes, and FROM the catalog. */
extern const char *entry_select(const Catalog *catalog);

/*
 * This alone decides what the caller may be told.  The texts are copied, but
 * the signatures stay in the row until entry_keep.
 */
extern EntryStatus entry_read(Catalog *catalog, const Datum *values,
							  const bool *nulls, Entry *entry);
extern Entry *entry_keep(const Entry *entry);

/*
 * The same, and cheaply, for a row that this call found usable and as stored.
 */
extern void entry_read_again(const Datum *values, const bool *nulls,
							 Entry *entry);

/* Several columns of one source as a list, without a signature or counts. */
extern Entry *entry_of_list(const Entry *const *parts, int count);

/*
 * Columns of a table, sketched or not.  NULL unless the caller may read them.
 */
extern Entry *entry_of_table(Catalog *catalog, Oid relation,
							 const AttrNumber *attributes, int count);

extern bool entry_same_source(const Entry *a, const Entry *b);

/* The same columns, in any order. */
extern bool entry_same_columns(const Entry *a, const Entry *b);

/* Equal for the same source, and for the same column of it. */
extern uint64 entry_source_identity(const Entry *entry);
extern uint64 entry_part_identity(const Entry *entry, int part);

/* The names of its parts, as text[]. */
extern Datum entry_part_names(const Entry *entry);

/* Its table, quoted and qualified, or the name of its file. */
extern const char *entry_source_name(const Entry *entry);

#endif /* LSHENSEMBLE_CATALOG_ENTRY_H */
