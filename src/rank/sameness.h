/*
 * sameness.h
 *		Whether two columns mean the same: the model of searches and families.
 */
#ifndef LSHENSEMBLE_RANK_SAMENESS_H
#define LSHENSEMBLE_RANK_SAMENESS_H

#include "rank/column.h"
#include "rank/likeness.h"

typedef enum Sign
{
#define SIGN(name, join, join_bound, stack, stack_bound) S_##name,
#include "rank/signs.h"
#undef SIGN
	SIGN_COUNT
} Sign;

/* The signs are the same for both, but two columns of prices only stack. */
typedef enum Purpose
{
	TO_JOIN,
	TO_STACK
} Purpose;

typedef struct ComparedColumn
{
	const ColumnFacts *facts;
	const char *name; /* NULL if it has none that says anything */
	double filled;	  /* the share of its rows */
} ComparedColumn;

typedef struct Comparison
{
	ComparedColumn source;
	ComparedColumn target;

	/* The share of the source's values that the target holds. */
	double containment;

	/* How full the target is around the source's numbers; 0 if unknown. */
	double density;

	bool names_relative; /* the source is named as a parent or a manager is */
	bool in_one_table;
	bool at_one_position;
} Comparison;

typedef struct Signs
{
	float of[SIGN_COUNT];

	/* What they were made from. */
	NameFit column_fit;
	NameFit table_fit;
	bool is_parent;
	double coverage; /* the share of the target's values that are shared */
	double evidence; /* from 0 to 1: how unlike chance that is */
	bool is_telling; /* so unlike that nothing else need speak for it */
} Signs;

/* Whether it only numbers its column, as column_3 and V12 do. */
extern bool name_is_placeholder(const char *name);

/* Whether its numbers fill their range, but for a few gaps. */
extern bool column_is_run(const ColumnFacts *column);

/* Whether its values are 1, 2, 3 and so on, but for a few gaps. */
extern bool column_numbers_rows(const ColumnFacts *column);

/* Of a unique one: not if that is an accident, or it is named as another's. */
extern bool column_stands_for_table(const ColumnFacts *column);

/* Whether both hold words, or both numbers, or both dates. */
extern bool columns_are_comparable(const ColumnFacts *a, const ColumnFacts *b);

extern void signs_of(const Comparison *pair, Signs *signs);

/*
 * The odds that the columns mean the same.  They never fall as the containment
 * rises, and a search relies on that to stop reading.
 */
extern double sameness_odds(const Signs *signs, Purpose purpose);

/* The same as a probability, for a pair without rivals. */
static inline double
sameness(const Signs *signs, Purpose purpose)
{
	double odds = sameness_odds(signs, purpose);

	return odds / (1 + odds);
}

#endif /* LSHENSEMBLE_RANK_SAMENESS_H */
