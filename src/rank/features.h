/*
 * features.h
 *		All that speaks for or against one column referring to another.
 */
#ifndef LSHENSEMBLE_RANK_FEATURES_H
#define LSHENSEMBLE_RANK_FEATURES_H

#include "rank/column.h"
#include "rank/likeness.h"
#include "rank/words.h"

typedef enum Feature
{
#define FEATURE(name, weight, sign, phrase) F_##name,
#include "rank/weights.h"
#undef FEATURE
	FEATURE_COUNT
} Feature;

/* A column that may refer, with what is the same for all its targets. */
typedef struct Referrer
{
	const ColumnFacts *facts;
	NameReading name;
	NameFit own_fit; /* with its own table */
	bool is_generic;
	bool is_numbered; /* its values are 1, 2, 3, ... but for some strays */
	char with_table[2 * STEM_BYTES]; /* the stem of its table, and its own */
} Referrer;

typedef struct Pairing
{
	const Referrer *source;
	const ColumnFacts *target;

	bool same_table;
	bool same_schema;
	bool same_type;

	/* The share of the source's values that the target holds. */
	double containment;

	/* How full the target is around the source's numbers; 0 if unknown. */
	double density;

	/* Only the whole graph knows these. */
	int table_prefix;	 /* bytes of the target's table stem that many share */
	bool names_a_table;	 /* the source has the very name of some table */
	bool target_refers;	 /* to another key */
	bool target_is_part; /* of a declared key of several columns */
} Pairing;

typedef struct Features
{
	float of[FEATURE_COUNT];

	/* What they were made from. */
	NameFit table_fit;
	NameFit column_fit;
	double bits; /* the surprise of finding the values there by chance */
	double coverage;
} Features;

/* What stands for one column of a key, in a list of columns. */
typedef struct PartPairing
{
	Pairing pairing;
	bool
		is_adjacent; /* it lies as far from the first as the key's part does */
	bool agrees;	 /* both refer to one thing, or one to the other */
	bool conflicts;	 /* they refer to different things */
} PartPairing;

typedef struct ListPairing
{
	const PartPairing *parts;
	int count;
	double source_distinct;
	double target_distinct;
	double containment;
	KeyKind source_key; /* of the list, or of a key that it is part of */
	bool is_whole_key;
	KeyKind target_key;
} ListPairing;

/* `starts_with_run` says that its least values are consecutive numbers. */
extern void referrer_init(Referrer *source, const ColumnFacts *facts,
						  const char *name, bool starts_with_run);

/* Whether sharing its values means something by itself. */
extern bool column_is_label(const ColumnFacts *column);

/* The same, but of dates or years. */
extern bool column_is_series(const ColumnFacts *column);

/* Whether Pairing.density would be used. */
extern bool pairing_needs_density(const ColumnFacts *source,
								  const ColumnFacts *target);

extern void features_of_pair(const Pairing *pairing, Features *features);
extern void features_of_list(const ListPairing *list, Features *features);

/*
 * What is left of a column's stem in front of a key part's: "unit" of
 * unit_code and code.  Returns its length, or -1 if the names do not end
 * alike.
 */
extern int part_qualifier(const Referrer *source, const ColumnFacts *part);

/* Values with this many bits are not shared by chance. */
#define TELLING_BITS 24

#endif /* LSHENSEMBLE_RANK_FEATURES_H */
