/*
 * cover.c
 *		Which letters of two stems the other accounts for.
 *
 * This goes by spelling alone, so it serves any language and any order of
 * words.  A shared run of letters counts if it is a word on one side, so
 * "org unit" covers orgunit.  The more of its ends are ends of words, the
 * shorter it may be.
 */
#include "c.h"

#include "rank/cover.h"
#include "rank/likeness.h"

/* The least length of a run, by how many of its four ends are a word's. */
static const int least_run[] = {MAX_LETTERS, MAX_LETTERS, 5, 3, 2};

/* Of a run at the start or the end of two stems that both lack spaces. */
#define LEAST_GLUED_RUN 6

/* Words may differ in their last two letters if they share these. */
#define LEAST_ROOT 4
#define ENDING_LETTERS 2

void
letters_of(const char *stem, Letters *letters)
{
	size_t length = strlen(stem);

	letters->count = 0;
	letters->breaks = 1;
	for (const char *at = stem + length - Min(length, MAX_LETTERS);
		 *at != '\0'; at++)
		if (*at == ' ')
			letters->breaks |= UINT64CONST(1) << letters->count;
		else
			letters->at[letters->count++] = stem_letter(at);
	letters->breaks |= UINT64CONST(1) << letters->count;
	letters->at[letters->count] = '\0';
}

static inline int
breaks_at(const Letters *letters, int place)
{
	return (int) (letters->breaks >> place & 1);
}

static int
word_end(const Letters *letters, int start)
{
	return start + 1 + __builtin_ctzll(letters->breaks >> (start + 1));
}

static int
shared_run(const char *a, const char *b)
{
	int length = 0;

	while (a[length] != '\0' && a[length] == b[length])
		length++;
	return length;
}

static void
add_run(Cover *cover, int i, int j, int length)
{
	cover->first |= letters_between(i, i + length);
	cover->second |= letters_between(j, j + length);
}

/* One of the two places starts a word. */
static void
cover_run(const Letters *a, int i, const Letters *b, int j, Cover *cover)
{
	for (int length = shared_run(a->at + i, b->at + j); length > 1; length--)
		if (((breaks_at(a, i) && breaks_at(a, i + length)) ||
			 (breaks_at(b, j) && breaks_at(b, j + length))) &&
			length >=
				least_run[breaks_at(a, i) + breaks_at(b, j) +
						  breaks_at(a, i + length) + breaks_at(b, j + length)])
		{
			add_run(cover, i, j, length);
			return;
		}
}

/* Both places do. */
static void
cover_words(const Letters *a, int i, const Letters *b, int j, Cover *cover)
{
	int a_length = word_end(a, i) - i;
	int b_length = word_end(b, j) - j;
	int shared =
		Min(shared_run(a->at + i, b->at + j), Min(a_length, b_length));

	if (shared == a_length && shared == b_length)
		return;
	if ((shared >= LEAST_ROOT &&
		 shared + ENDING_LETTERS >= Max(a_length, b_length)) ||
		word_abbreviates(a->at + i, a_length, b->at + j, b_length))
	{
		cover->first |= letters_between(i, i + a_length);
		cover->second |= letters_between(j, j + b_length);
		cover->is_loose = true;
	}
	else if (shared >= LEAST_GLUED_RUN)
		add_run(cover, i, j, shared);
}

Cover
letters_cover(const Letters *first, const Letters *second)
{
	LetterSet all = letters_between(0, second->count);
	LetterSet starts = second->breaks & all;
	Cover cover = {0};
	int tail = 0;

	for (int i = 0; i < first->count; i++)
		for (LetterSet places = breaks_at(first, i) ? all : starts;
			 places != 0; places &= places - 1)
		{
			int j = __builtin_ctzll(places);

			if (first->at[i] != second->at[j])
				continue;
			cover_run(first, i, second, j, &cover);
			if (breaks_at(first, i) && breaks_at(second, j))
				cover_words(first, i, second, j, &cover);
		}
	while (tail < Min(first->count, second->count) &&
		   first->at[first->count - tail - 1] ==
			   second->at[second->count - tail - 1])
		tail++;
	if (tail >= LEAST_GLUED_RUN)
		add_run(&cover, first->count - tail, second->count - tail, tail);
	return cover;
}

LetterSet
letters_first_word(const Letters *letters)
{
	return letters->count > 0 ? letters_between(0, word_end(letters, 0)) : 0;
}

LetterSet
letters_last_word(const Letters *letters)
{
	LetterSet starts = letters->breaks & letters_between(0, letters->count);

	return starts != 0 ? letters_between(MAX_LETTERS - __builtin_clzll(starts),
										 letters->count)
					   : 0;
}

LetterSet
letters_of_start(const char *stem, int bytes)
{
	int count = 0;

	for (int i = 0; i < bytes; i++)
		count += stem[i] != ' ';
	return letters_between(0, Min(count, MAX_LETTERS));
}

bool
letters_spell(const Letters *brief, const Letters *full)
{
	int used = 0;

	for (int i = 0; i < full->count && used < brief->count; i++)
		used += brief->at[used] == full->at[i] &&
				(used > 0 || breaks_at(full, i) ||
				 shared_run(brief->at, full->at + i) >= least_run[3]);
	return used == brief->count;
}

LetterSet
letters_that_count(const Letters *letters)
{
	LetterSet counted = 0;

	for (int i = 0; i < letters->count; i++)
		if (breaks_at(letters, i) ||
			(letters->at[i] != 's' && letters->at[i] != 'e' &&
			 (letters->at[i] < '0' || letters->at[i] > '9')))
			counted |= UINT64CONST(1) << i;
	return counted;
}

bool
letters_begin(const Letters *first, const Letters *second)
{
	return first->count < second->count &&
		   shared_run(first->at, second->at) == first->count &&
		   first->count >= least_run[3 + breaks_at(second, first->count)];
}

float
letters_share(LetterSet some, LetterSet among)
{
	return among == 0 ? 0
					  : (float) __builtin_popcountll(some & among) /
							(float) __builtin_popcountll(among);
}
