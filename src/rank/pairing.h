/*
 * pairing.h
 *		The facts about a column and a target, from which features are made.
 */
#ifndef LSHENSEMBLE_RANK_PAIRING_H
#define LSHENSEMBLE_RANK_PAIRING_H

#include "rank/column.h"
#include "rank/cover.h"
#include "rank/likeness.h"
#include "rank/words.h"

/* What the other columns of its table say about a column. */
typedef enum Trait
{
	TRAIT_STAMPED = 1 << 0,	 /* create_uid, beside create_date */
	TRAIT_TYPED = 1 << 1,	 /* item_id, beside item_type */
	TRAIT_PREFIXED = 1 << 2, /* it starts as most of the others do */
	TRAIT_PART = 1 << 3,	 /* of a declared key of several columns */
	TRAIT_LINK = 1 << 4,	 /* its table has little else than such keys */
	TRAIT_LOGIN = 1 << 5,	 /* its table has a password */
	TRAIT_KEYLESS = 1 << 6,	 /* its table has no key of one column */
	TRAIT_LEFT = 1 << 7,	 /* the first of a pair of columns: entity0, A */
	TRAIT_RIGHT = 1 << 8	 /* the second: entity1, B */
} Trait;

/* A column that may refer, with what is the same for all its targets. */
typedef struct Referrer
{
	const ColumnFacts *facts;
	NameReading name;
	NameFit own_fit; /* with its own table */
	bool is_generic;
	bool is_numbered; /* its values are 1, 2, 3, ... but for some strays */
	char with_table[2 * STEM_BYTES]; /* the stem of its table, and its own */

	char head[STEM_BYTES]; /* its stem before a role: see NameReading */

	Letters letters;
	Letters table_letters;
	LetterSet from_table; /* its letters that its table's name has too */
} Referrer;

/* The ways in which a column is like others of its database. */
typedef enum Topic
{
	TOPIC_NAME,	   /* they have its name */
	TOPIC_HEAD,	   /* or the last word of its stem */
	TOPIC_LEAD,	   /* or the first */
	TOPIC_OPENING, /* they start as it does, as with fk_ */
	TOPIC_ENDING,  /* they end as it does, as with _id */
	TOPIC_MARK,	   /* they have some word such as id, or none, as it does */
	TOPIC_ACTORS,  /* they name people, whether or not it does */
	TOPIC_TABLE,   /* they are in its table */
	TOPIC_ALL,
	TOPICS
} Topic;

/* What the other columns under one topic do.  A guess counts as its chance. */
typedef struct Custom
{
	float columns;
	float referring;
	float agreeing; /* with this target */
	float known;	/* as declared or confirmed */
	float known_agreeing;
	float refuting; /* this target lacks their values */
	float rejected; /* for this target, by a person */
} Custom;

typedef struct Pairing
{
	const Referrer *source;
	const ColumnFacts *target;

	bool same_table;
	bool same_schema;
	bool same_type;
	bool same_name;

	/* The share of the source's values that the target holds. */
	double containment;

	/* How full the target is around the source's numbers; 0 if unknown. */
	double density;

	/* Only the whole graph knows the rest. */
	int source_traits;
	int target_traits;
	int table_prefix; /* bytes of the target's table stem that many share */
	int source_width; /* the columns of each table */
	int target_width;
	float prefix_share;		/* of all tables, that have that prefix */
	int key_namesakes;		/* tables whose key has the target's stem */
	bool key_is_usual;		/* that is most tables: it is their word for id */
	bool names_a_table;		/* the source has the very name of some table */
	bool target_has_parent; /* its table's name begins with another's */
	bool target_has_children; /* others' names begin with its table's */
	bool target_refers;		  /* to another key */

	/* One for each topic, once every column has a guess; until then NULL. */
	const Custom *customs;

	/* Votes between the two tables, each for the other's own key. */
	float key_referred; /* 0 if that key is the target */
	float referred_back;
} Pairing;

/* What stands for one column of a key, in a list of columns. */
typedef struct PartPairing
{
	Pairing pairing;
	bool is_adjacent; /* it is as far from the first as the key's part is */
	bool agrees;	  /* both refer to one thing, or one to the other */
	bool conflicts;	  /* they refer to different things */
} PartPairing;

typedef struct ListPairing
{
	const PartPairing *parts;
	int count;
	double source_distinct; /* 0 if it has no values */
	double target_distinct;
	double containment;
	KeyKind source_key; /* of the list, or of a key that it is part of */
	bool is_whole_key;
	KeyKind target_key;
} ListPairing;

#endif /* LSHENSEMBLE_RANK_PAIRING_H */
