/*
 * rowmap.c
 *		The new numbers that a merge gives to one input's rows.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "forest/rowmap.h"

void
rowmap_begin(RowMap *map, uint32 rows)
{
	*map = (RowMap){.shift_capacity = 16};
	map->groups = palloc_extended(((Size) rows / 64 + 1) * sizeof(RowGroup),
								  MCXT_ALLOC_HUGE);
	map->shifts = palloc(map->shift_capacity * sizeof(uint32));
}

void
rowmap_add(RowMap *map, uint32 new_row)
{
	uint32 row = map->rows++;
	RowGroup *group = &map->groups[row / 64];
	uint64 bit = UINT64CONST(1) << (row % 64);
	uint32 shift = new_row - (row - map->dead);

	if (row % 64 == 0)
		*group = (RowGroup){.dead_before = map->dead,
							.shifts_before = map->shift_count};

	if (new_row == NO_ROW)
	{
		group->dead |= bit;
		map->dead++;
	}
	else if (map->shift_count == 0 ||
			 map->shifts[map->shift_count - 1] != shift)
	{
		if (map->shift_count == map->shift_capacity)
		{
			map->shift_capacity *= 2;
			map->shifts =
				repalloc(map->shifts, map->shift_capacity * sizeof(uint32));
		}
		group->shifted |= bit;
		map->shifts[map->shift_count++] = shift;
	}
}

static inline uint32
bits_set(uint64 word)
{
	return word == 0 ? 0 : pg_popcount64(word);
}

uint32
rowmap_get(const RowMap *map, uint32 row)
{
	const RowGroup *group = &map->groups[row / 64];
	uint64 up_to_row = PG_UINT64_MAX >> (63 - row % 64);

	if ((group->dead >> (row % 64)) & 1)
		return NO_ROW;
	return row - group->dead_before - bits_set(group->dead & up_to_row) +
		   map->shifts[group->shifts_before +
					   bits_set(group->shifted & up_to_row) - 1];
}
