/*
 * phrase.h
 *		A key as words, and how much of one such phrase another accounts for.
 */
#ifndef LSHENSEMBLE_CATALOG_JOIN_PHRASE_H
#define LSHENSEMBLE_CATALOG_JOIN_PHRASE_H

#include "lib/stringinfo.h"

#include "catalog/source/scan.h"

/* What is longer is prose, and is near to nothing. */
#define PHRASE_MAX_CHARACTERS 400
#define PHRASE_MAX_WORDS 48

typedef enum WordKind
{
	WORD_PLAIN,
	WORD_LETTER, /* an initial, or the B of "vitamin B" */
	WORD_NUMBER, /* in digits or Roman numerals */
	WORD_SIGN
} WordKind;

typedef struct PhraseWord
{
	const int32 *characters;
	int length;
	WordKind kind;
	float weight; /* for the caller to set */
} PhraseWord;

typedef struct Phrase
{
	/* The words in their loose form, each between two spaces. */
	int32 characters[PHRASE_MAX_CHARACTERS];
	int length;
	PhraseWord words[PHRASE_MAX_WORDS];
	int word_count;
} Phrase;

/* False if it is too long, or has no letter: numbers are not misspelt. */
extern bool phrase_read(Phrase *phrase, KeyText key, StringInfo scratch);

typedef struct Agreement
{
	/* The share of each one's weight that the other has, on average. */
	double share;

	/*
	 * 0, 1 or 2: how many of them have a word that the other has nothing like.
	 */
	int with_more;

	/* They differ in a sign, or have different numbers or letters. */
	bool conflicts;

	/* One is a single word, and the other a name that only contains it. */
	bool is_mere_part;
} Agreement;

extern Agreement phrases_agree(const Phrase *a, const Phrase *b);

#endif /* LSHENSEMBLE_CATALOG_JOIN_PHRASE_H */
