/*
 * cover.h
 *		Which letters of two stems the other accounts for.
 */
#ifndef LSHENSEMBLE_RANK_COVER_H
#define LSHENSEMBLE_RANK_COVER_H

#define MAX_LETTERS 63

/* Some of a stem's letters: a bit for each, the first lowest. */
typedef uint64 LetterSet;

/* The end of a stem, without its spaces. */
typedef struct Letters
{
	int count;
	LetterSet breaks; /* where a word starts, and the place after the last */
	char at[MAX_LETTERS + 1];
} Letters;

typedef struct Cover
{
	LetterSet first;
	LetterSet second;
	bool is_loose; /* it takes an abbreviation, or another ending */
} Cover;

extern void letters_of(const char *stem, Letters *letters);

/* What they have in common, in any order, and however they are split. */
extern Cover letters_cover(const Letters *first, const Letters *second);

static inline LetterSet
letters_between(int start, int end)
{
	return (UINT64CONST(1) << end) - (UINT64CONST(1) << start);
}

extern LetterSet letters_first_word(const Letters *letters);
extern LetterSet letters_last_word(const Letters *letters);

/* Those in the first so many bytes of the stem that they were made from. */
extern LetterSet letters_of_start(const char *stem, int bytes);

/* Whether `full` has all of `brief` in order, as packages has pkg. */
extern bool letters_spell(const Letters *brief, const Letters *full);

/* Those that matter, as a plural's s does not. */
extern LetterSet letters_that_count(const Letters *letters);

/* Whether the second begins with all of the first, and goes on. */
extern bool letters_begin(const Letters *first, const Letters *second);

/* The share of `among` that is in `some`; 0 if there are none. */
extern float letters_share(LetterSet some, LetterSet among);

#endif /* LSHENSEMBLE_RANK_COVER_H */
