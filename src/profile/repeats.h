/*
 * repeats.h
 *		Counts the short cells that a column has had before.
 *
 * Most columns repeat a few thousand values.  Looking one up costs a fraction
 * of parsing, folding and hashing it again, and a repeat changes nothing but
 * counts.
 */
#ifndef LSHENSEMBLE_PROFILE_REPEATS_H
#define LSHENSEMBLE_PROFILE_REPEATS_H

#include "profile/cell.h"

#define REPEAT_WORDS 3
#define REPEAT_MAX_BYTES ((int) (REPEAT_WORDS * sizeof(uint64)))

typedef struct Repeat
{
	uint64 words[REPEAT_WORDS]; /* its first, last and middle bytes */
	uint16 shape;				/* its length and statement */
	uint32 times;				/* since the first */
} Repeat;

/* Starts as all zeros, and counts nothing until it is started. */
typedef struct Repeats
{
	/* The cells lie together, so that few of them take little of the cache. */
	Repeat *cells;
	uint16 *slots; /* each has the number of a cell, from 1; or 0 */
	uint32 mask;
	uint16 count;
	uint16 room; /* for more cells */
	uint16 most; /* that the room may grow to */
} Repeats;

/* Takes a cell that came so many times more. */
typedef void (*RepeatTaker)(Cell cell, int64 times, void *argument);

/* For up to so many cells: a power of two, and at most 32,768. */
extern void repeats_start(Repeats *repeats, int most);

/*
 * Hands over all that was counted, and starts afresh with more room.  It stops
 * counting instead unless `goes_on`, or if even the most room was not worth
 * it.
 */
extern void repeats_settle(Repeats *repeats, bool goes_on, RepeatTaker take,
						   void *argument);

static inline Repeat
repeat_of(Cell cell)
{
	Repeat repeat = {
		.shape = (uint16) (cell.stated << BITS_PER_BYTE | cell.length)};
	uint32 halves[2];

	if (cell.length >= (int) sizeof(uint64))
	{
		memcpy(&repeat.words[0], cell.text, sizeof(uint64));
		memcpy(&repeat.words[1], cell.text + cell.length - sizeof(uint64),
			   sizeof(uint64));
		memcpy(&repeat.words[2],
			   cell.text + (cell.length - sizeof(uint64)) / 2, sizeof(uint64));
	}
	else if (cell.length >= (int) sizeof(uint32))
	{
		memcpy(&halves[0], cell.text, sizeof(uint32));
		memcpy(&halves[1], cell.text + cell.length - sizeof(uint32),
			   sizeof(uint32));
		repeat.words[0] = halves[0];
		repeat.words[1] = halves[1];
	}
	else
	{
		repeat.words[0] = (uint8) cell.text[0];
		repeat.words[1] = (uint8) cell.text[cell.length - 1];
		repeat.words[2] = (uint8) cell.text[cell.length / 2];
	}
	return repeat;
}

/*
 * True if the cell is a repeat, and has been counted.  Otherwise it is the
 * caller's to take.  There must be room, and the cell must not be blank.
 */
static inline bool
repeats_count(Repeats *repeats, Cell cell)
{
	Repeat key;
	uint64 mixed;

	if (cell.length > REPEAT_MAX_BYTES)
		return false;
	key = repeat_of(cell);
	mixed = (key.words[0] * UINT64CONST(0x9E3779B97F4A7C15) ^ key.words[1]) *
				UINT64CONST(0xC2B2AE3D27D4EB4F) ^
			key.words[2];
	mixed = (mixed ^ mixed >> 32) * UINT64CONST(0x9E3779B97F4A7C15);

	/* Cells that were made to collide cost no more than a few looks. */
	for (uint32 i = (uint32) (mixed >> 40), end = i + 8; i < end; i++)
	{
		uint16 *slot = &repeats->slots[i & repeats->mask];
		Repeat *known;

		if (*slot == 0)
		{
			repeats->cells[repeats->count] = key;
			*slot = ++repeats->count;
			repeats->room--;
			break;
		}
		known = &repeats->cells[*slot - 1];
		if (known->words[0] == key.words[0] &&
			known->words[1] == key.words[1] &&
			known->words[2] == key.words[2] && known->shape == key.shape &&
			likely(known->times < PG_UINT32_MAX))
		{
			known->times++;
			return true;
		}
	}
	return false;
}

#endif /* LSHENSEMBLE_PROFILE_REPEATS_H */
