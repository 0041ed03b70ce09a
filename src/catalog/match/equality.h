/*
 * equality.h
 *		When two keys are equal, as SQL.
 *
 * This is the one rule.  It matches the values that signatures do, and both
 * the counts and the SQL that answers show are written from it.  It means the
 * same under any search_path, and needs the extension only to fold, so it also
 * runs in a database that lacks it.
 */
#ifndef LSHENSEMBLE_CATALOG_MATCH_EQUALITY_H
#define LSHENSEMBLE_CATALOG_MATCH_EQUALITY_H

#include "catalog/source/source.h"

/* 0, -1 and '' often mean "none", so a target is excused for lacking them. */
#define PLACEHOLDER_TEXTS                                                     \
	{                                                                         \
		"0", "-1", ""                                                         \
	}
#define PLACEHOLDERS 3

/* An expression, and what a column would be like that held it. */
typedef struct Operand
{
	const char *sql;
	ShapeColumn column;
} Operand;

typedef enum KeyForm
{
	FORM_EXACT,
	FORM_LOOSE, /* text as minhash_fold leaves it */
	FORMS
} KeyForm;

/* Both note that the side's column is used. */
extern Operand operand_of(Side *side, const ShapeColumn *column);
extern Operand operand_of_part(Side *side, const Entry *entry, int part);

/*
 * The same for the side that refers.  A column of arrays gives its elements,
 * in a select list, and a column with types is NULL in the rows of others.
 */
extern Operand operand_of_values(Side *side, const Entry *entry, int part);

/* An element of a column of arrays, which `sql` yields. */
extern Operand operand_of_element(Operand array, const char *sql);

/* Picks the rows of an entry's types, given the SQL of its type column. */
extern char *types_sql(const Entry *entry, const char *column);

/* The same on a side.  NULL if the entry has no types. */
extern char *side_types_sql(Side *side, const Entry *entry);

/* What to compare of `own`, with `other` treated likewise. */
extern Operand operand_facing(Operand own, Operand other);

/* With a collation under which only the same bytes are equal. */
extern Operand operand_by_bytes(Operand operand);

/* The text that is hashed. */
extern const char *operand_text_sql(Operand operand);

/*
 * Whether it is a placeholder, or with `negated` is none.  NULL if it never
 * is.
 */
extern const char *placeholder_sql(Operand operand, bool negated);

extern char *equality_sql(const Catalog *catalog, Operand from, Operand to,
						  KeyForm form);

/* The equalities of two entries' parts, with AND between them. */
extern char *condition_sql(Side *from, const Entry *source, Side *to,
						   const Entry *target);

#endif /* LSHENSEMBLE_CATALOG_MATCH_EQUALITY_H */
