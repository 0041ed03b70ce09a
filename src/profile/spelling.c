/*
 * spelling.c
 *		Finds a number that a column writes in two ways, as 250.1 and 250.10.
 *
 * A slot holds a number in thousandths and the length of its fraction.  A full
 * set starts again: a column of codes has shown itself long before.
 */
#include "postgres.h"

#include "common/hashfn.h"

#include "profile/spelling.h"

#define MAX_WHOLE_DIGITS 6
#define LENGTH_BITS 2
#define LENGTH_MASK ((1 << LENGTH_BITS) - 1)

#define LEAST_SLOTS 64
#define MOST_SLOTS 32768

static char *
spell(uint32 entry)
{
	uint32 thousandths = entry >> LENGTH_BITS;
	int length = (int) (entry & LENGTH_MASK);
	char *text = psprintf("%u.%03u", thousandths / 1000, thousandths % 1000);

	strchr(text, '.')[length + (length > 0)] = '\0';
	return text;
}

static void
keep_pair(Spellings *spellings, uint32 first, uint32 second)
{
	char **pair = (first & LENGTH_MASK) != 0 && (second & LENGTH_MASK) != 0
					  ? &spellings->two_fractions
					  : &spellings->whole_and_fraction;

	if (*pair == NULL)
		*pair = psprintf("\"%s\" and \"%s\"", spell(first), spell(second));
}

static void
insert(Spellings *spellings, uint32 entry)
{
	uint32 mask = spellings->slot_count - 1;
	uint32 slot = murmurhash32(entry >> LENGTH_BITS) & mask;

	for (; spellings->slots[slot] != 0; slot = (slot + 1) & mask)
	{
		uint32 other = spellings->slots[slot];

		if (other == entry)
			return;
		if (other >> LENGTH_BITS == entry >> LENGTH_BITS)
			keep_pair(spellings, other, entry);
	}
	spellings->slots[slot] = entry;
	spellings->filled++;
}

static void
make_room(Spellings *spellings)
{
	uint32 *old = spellings->slots;
	uint32 count = spellings->slot_count;

	spellings->slot_count = Min(Max(2 * count, LEAST_SLOTS), MOST_SLOTS);
	spellings->slots = palloc0(spellings->slot_count * sizeof(uint32));
	spellings->filled = 0;
	for (uint32 i = 0; i < count && count < MOST_SLOTS; i++)
	{
		if (old[i] != 0)
			insert(spellings, old[i]);
	}
	if (old != NULL)
		pfree(old);
}

/* Zero is left out: many programs write it shorter than other amounts. */
void
spellings_add(Spellings *spellings, Cell cell, const CellNumber *number)
{
	uint32 thousandths = 0;
	int whole;
	int fraction;

	if (cell.stated == STATED_NUMBER || !number->plain ||
		!(number->fits & 1 << MARK_POINT))
		return;
	whole = number->whole_count[MARK_POINT];
	fraction = number->digit_count - whole;
	if (whole > MAX_WHOLE_DIGITS || fraction > SPELLING_MAX_FRACTION ||
		(number->marked && fraction == 0))
		return;
	for (int i = 0; i < whole + SPELLING_MAX_FRACTION; i++)
		thousandths = thousandths * 10 +
					  (i < number->digit_count ? number->digits[i] - '0' : 0);
	if (thousandths == 0)
		return;

	if (2 * spellings->filled >= spellings->slot_count)
		make_room(spellings);
	insert(spellings, thousandths << LENGTH_BITS | fraction);
}
