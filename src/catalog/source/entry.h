/*
 * entry.h
 *		A row of the catalog as the caller may know it, under its present
 *		names.
 */
#ifndef LSHENSEMBLE_CATALOG_SOURCE_ENTRY_H
#define LSHENSEMBLE_CATALOG_SOURCE_ENTRY_H

#include "datatype/timestamp.h"

#include "catalog/source/kind.h"

/* pack.c has to know each of its pointers. */
typedef struct Entry
{
	ColumnFacts facts;
	int64 id; /* 0 if it is not stored */

	SourceId source;
	const char *schema_name; /* NULL for a file */
	const char *table_name;	 /* NULL if it is only a signature */
	const char *column_name; /* several are written as a list */

	int part_count;
	const char **part_names;
	const AttrNumber *attributes; /* of a file, unsigned places from 1 */
	int column_number;			  /* 0 for several */

	const char *type_name;	/* NULL for a file */
	bool has_declared_type; /* so no word hides among its numbers */
	int64 value_count;
	TimestampTz sketched_at;
	const char *source_state;
	const char *skipped;

	/* If set, it stands for the rows whose type is one of these texts. */
	const char *type_column;
	List *type_values;
	bool excludes_types; /* or is none of them */

	/* Perhaps toasted, and 0 if there is none. */
	Datum signature;
	Datum loose;
} Entry;

/* What a name stands for that may be that of many sources: see name.c. */
typedef struct Selection
{
	const char *database; /* if it is all of one that was added */
	List *schemas;		  /* all tables in these */
	List *shown_schemas;  /* and what they are called there */
	Oid relation;		  /* or one table */
	const char *path;	  /* or the files at and below this */
} Selection;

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

/* Several columns of one source as a list, without a signature or counts. */
extern Entry *entry_of_list(const Entry *const *parts, int count);

/* Likewise, a column in the rows of some types, which the caller adds. */
extern Entry *entry_of_type(const Entry *column, const Entry *types);

/* For a column of arrays whose elements could be keys; else KIND_NONE. */
extern ValueKind entry_element_kind(const Entry *entry);

/* Whether each row has one value of it: it has no types, and no arrays. */
extern bool entry_is_plain(const Entry *entry);

/*
 * Columns of a source by their names, sketched or not.  NULL unless the caller
 * may read them.  A file's are taken on trust.
 */
extern Entry *entry_of_names(Catalog *catalog, SourceId source,
							 const List *names);

/* A copy of the names alone, in the current memory context. */
extern Entry *entry_copy_names(const Entry *entry);

/*
 * How another table refers to an entry: an array of lshensemble_ref that
 * follows renames, or NULL for what is known by its name alone.
 */
extern const void *entry_references(const Catalog *catalog,
									const Entry *entry);

/*
 * And back, as entry_of_names.  Where the references are NULL or gone, the
 * names decide.
 */
extern Entry *entry_referred_to(Catalog *catalog, const void *references,
								const char *schema, const char *table,
								const List *names);

/* The source that a row of the catalog has these two for. */
static inline SourceId
source_id(Oid relation, const char *table_name)
{
	return (SourceId){relation, OidIsValid(relation) ? NULL : table_name};
}

/* The same, from this column of a query's row and the next. */
static inline SourceId
source_at(const TupleTableSlot *row, int column)
{
	return source_id(row->tts_isnull[column]
						 ? InvalidOid
						 : DatumGetObjectId(row->tts_values[column]),
					 row_text(row, column + 1));
}

/* Equal for the same source. */
extern uint64 source_identity(SourceId source);

/* Equal within one schema, or one folder. */
extern uint64 entry_place(const Entry *entry);

/*
 * False if their places say that two sources have little to do with each
 * other.
 */
extern bool entries_lie_together(const Entry *a, const Entry *b);

/* Within a scope, another database's schema has its own name. */
extern const char *schema_as_shown(const Catalog *catalog, const char *schema);

extern bool entry_same_source(const Entry *a, const Entry *b);

/* The same columns, in any order. */
extern bool entry_same_columns(const Entry *a, const Entry *b);

/* Equal for the same column of the same source. */
extern uint64 entry_part_identity(const Entry *entry, int part);

/* The names of its parts, as text[]. */
extern Datum entry_part_names(const Entry *entry);

/* Without folders and endings, and no longer than an identifier. */
extern const char *path_short_name(const char *path);

/* The name of its table, or the short one of its file. */
extern const char *entry_short_name(const Entry *entry);

/* Its table, quoted and qualified, or the name of its file. */
extern const char *entry_source_name(const Entry *entry);

#endif /* LSHENSEMBLE_CATALOG_SOURCE_ENTRY_H */
