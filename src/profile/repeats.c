/*
 * repeats.c
 *		Counts the short cells that a column has had before.
 */
#include "postgres.h"

#include "profile/repeats.h"

/* Each cell must have come so many more times, on average, to pay its way. */
#define WORTHWHILE_TIMES 1

#define FIRST_CAPACITY 1024
#define SLOTS_PER_CELL 2

static void
make_room(Repeats *repeats, int capacity, int most)
{
	*repeats =
		(Repeats){.cells = palloc(capacity * sizeof(Repeat)),
				  .slots = palloc0(SLOTS_PER_CELL * sizeof(uint16) * capacity),
				  .mask = SLOTS_PER_CELL * capacity - 1,
				  .room = (uint16) capacity,
				  .most = (uint16) most};
}

void
repeats_start(Repeats *repeats, int most)
{
	make_room(repeats, Min(most, FIRST_CAPACITY), most);
}

/* Undoes repeat_of(). */
static Cell
cell_in(const Repeat *repeat, char *text)
{
	int length = (uint8) repeat->shape;
	uint32 halves[] = {(uint32) repeat->words[0], (uint32) repeat->words[1]};

	if (length >= (int) sizeof(uint64))
	{
		memcpy(text, &repeat->words[0], sizeof(uint64));
		memcpy(text + length - sizeof(uint64), &repeat->words[1],
			   sizeof(uint64));
		memcpy(text + (length - sizeof(uint64)) / 2, &repeat->words[2],
			   sizeof(uint64));
	}
	else if (length >= (int) sizeof(uint32))
	{
		memcpy(text, &halves[0], sizeof(uint32));
		memcpy(text + length - sizeof(uint32), &halves[1], sizeof(uint32));
	}
	else
	{
		text[0] = (char) repeat->words[0];
		text[length - 1] = (char) repeat->words[1];
		text[length / 2] = (char) repeat->words[2];
	}
	text[length] = '\0';
	return (Cell){text, length, repeat->shape >> BITS_PER_BYTE};
}

void
repeats_settle(Repeats *repeats, bool goes_on, RepeatTaker take,
			   void *argument)
{
	Repeats old = *repeats;
	char text[REPEAT_MAX_BYTES + 1];
	int64 times = 0;

	if (old.cells == NULL)
		return;
	for (int i = 0; i < old.count; i++)
	{
		if (old.cells[i].times > 0)
			take(cell_in(&old.cells[i], text), old.cells[i].times, argument);
		times += old.cells[i].times;
	}
	pfree(old.cells);
	pfree(old.slots);
	*repeats = (Repeats){0};
	if (goes_on && (old.count < old.most ||
					times >= (int64) WORTHWHILE_TIMES * old.count))
		make_room(repeats, Min(2 * (old.count + old.room), old.most),
				  old.most);
}
