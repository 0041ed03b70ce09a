/*
 * role.h
 *		From the summaries of a table's or a file's columns to what the catalog
 *		stores of them.
 */
#ifndef LSHENSEMBLE_PROFILE_ROLE_H
#define LSHENSEMBLE_PROFILE_ROLE_H

#include "access/attnum.h"
#include "utils/jsonb.h"

#include "profile/summary.h"
#include "rank/column.h"
#include "rank/words.h"

/* A column, or a key of several.  All text is in the database's encoding. */
typedef struct ColumnProfile
{
	/* The reader sets these.  It may say KIND_NUMBER of whole numbers. */
	const char *name;
	ValueKind kind;
	Summary *summary; /* NULL if there were no values */
	Jsonb *details;	  /* or NULL */

	/* And these, for a table's. */
	const char *type_name;
	int attribute_count;
	const AttrNumber *attributes;
	KeyKind key;		 /* as an index declares it */
	const char *skipped; /* why it was not read, if not for its type */
	int64 sampled_rows;	 /* 0 unless only so many rows were read */

	/* profile_source sets the rest, and may change the kind and the key. */
	ColumnFacts facts;
	int64 value_count;
	char *least; /* canonical numbers, or NULL */
	char *greatest;
	const Signature *signature; /* the summary's; NULL without values */
	const Signature *loose;		/* NULL if it would be the same */
} ColumnProfile;

typedef struct SourceProfile
{
	Oid relation;		  /* InvalidOid for a file */
	const char *name;	  /* of the file or the table */
	bool is_untyped;	  /* see ColumnFacts */
	bool has_primary_key; /* even if it is none of the columns below */
	int64 row_count;
	int column_count;
	ColumnProfile *columns;
} SourceProfile;

/* Counts each column's values, and chooses its role and its size. */
extern void profile_source(SourceProfile *source);

/* `coded` says that most of its text looks like codes. */
extern ColumnRole profile_role(const ColumnFacts *facts,
							   const NameReading *name, bool coded);

/* The words that the catalog stores; NULL for KIND_NONE and its like. */
extern const char *value_kind_name(ValueKind kind);
extern const char *column_role_name(ColumnRole role);
extern const char *key_kind_name(KeyKind key);

/* And back.  An unknown word gives KIND_NONE and its like. */
extern ValueKind value_kind_named(const char *word, size_t length);
extern ColumnRole column_role_named(const char *word, size_t length);
extern KeyKind key_kind_named(const char *word, size_t length);

#endif /* LSHENSEMBLE_PROFILE_ROLE_H */
