/*
 * column.h
 *		What ranking knows of a column, or of a list of columns.
 */
#ifndef LSHENSEMBLE_RANK_COLUMN_H
#define LSHENSEMBLE_RANK_COLUMN_H

/* Beyond this a number is no use in arithmetic. */
#define MAX_BOUND 1e100

typedef enum ValueKind
{
	KIND_NONE, /* the type has no canonical text */
	KIND_INTEGER,
	KIND_NUMBER,
	KIND_TEXT,
	KIND_UUID,
	KIND_DATETIME,
	KIND_BOOLEAN,
	KIND_ROW
} ValueKind;

static inline bool
kind_is_number(ValueKind kind)
{
	return kind == KIND_INTEGER || kind == KIND_NUMBER;
}

typedef enum ColumnRole
{
	ROLE_NONE,	  /* there are no values */
	ROLE_KEY,	  /* identifies its rows */
	ROLE_CODE,	  /* identifies something else */
	ROLE_LABEL,	  /* names or describes */
	ROLE_DATE,	  /* or a time */
	ROLE_YEAR,	  /* a date that is a whole number */
	ROLE_FLAG,	  /* one of two values */
	ROLE_MEASURE, /* a count or an amount, which joins nothing */
} ColumnRole;

/* Each is surer than the one before. */
typedef enum KeyKind
{
	KEY_NONE,
	KEY_PRESUMED, /* its table's key, by the look of it */
	KEY_UNIQUE,
	KEY_PRIMARY
} KeyKind;

typedef struct ColumnFacts
{
	const char *stem;		/* of its name: see words.h */
	const char *table_stem; /* of its table's or file's name */
	bool named_as_key;

	ValueKind kind;
	ColumnRole role;
	KeyKind key;
	bool is_untyped; /* its source declares no types, as a CSV file does not */
	bool is_oid;
	bool is_unique;
	bool has_nulls;
	bool is_sample; /* the figures are those of some of its rows */

	double rows;
	double distinct;
	bool has_range; /* its values are numbers, even if its type is text */
	double least;
	double greatest;
} ColumnFacts;

static inline bool
column_is_own_key(const ColumnFacts *column)
{
	return column->key == KEY_PRIMARY || column->key == KEY_PRESUMED;
}

static inline bool
column_is_declared_key(const ColumnFacts *column)
{
	return column->key >= KEY_UNIQUE;
}

/* Whether it could stand in for a primary key that its table lacks. */
static inline bool
column_may_be_presumed(const ColumnFacts *column, bool is_first)
{
	return column->distinct > 0 && column->is_unique && !column->has_nulls &&
		   (is_first || column->named_as_key);
}

static inline bool
column_is_dated(const ColumnFacts *column)
{
	return column->role == ROLE_DATE || column->role == ROLE_YEAR;
}

/* Whether their ranges show that two columns share no value. */
static inline bool
columns_lie_apart(const ColumnFacts *a, const ColumnFacts *b)
{
	return a->has_range && b->has_range &&
		   (a->greatest < b->least || a->least > b->greatest);
}

/* Whether its values are whole numbers within a known range. */
static inline bool
column_is_serial(const ColumnFacts *column)
{
	return column->has_range && column->kind != KIND_NUMBER;
}

static inline double
column_width(const ColumnFacts *column)
{
	return column->greatest - column->least + 1;
}

#endif /* LSHENSEMBLE_RANK_COLUMN_H */
