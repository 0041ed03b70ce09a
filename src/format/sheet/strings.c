/*
 * strings.c
 *		The strings that a workbook's cells share.
 *
 * They are nearly all of a workbook's text, so they are spooled.
 * Cells ask for them mostly in order, or for a few again and again, and a
 * small cache of blocks serves both.
 */
#include "postgres.h"

#include "file/spool.h"
#include "format/sheet/strings.h"

#define BLOCK_BYTES 1024
#define CACHED_BLOCKS 1024

typedef struct CachedBlock
{
	int64 number;
	char bytes[BLOCK_BYTES];
} CachedBlock;

typedef struct CachedSpool
{
	FileSpool *spool;
	CachedBlock *blocks; /* each in the slot that its number's low bits name */
} CachedSpool;

struct SheetStrings
{

	int64 count;
	CachedSpool texts;
	CachedSpool bounds; /* an int64 for where each text starts, and one more */
};

static void
add_bound(SheetStrings *strings)
{
	int64 bound = file_spool_input(strings->texts.spool).size;

	file_spool_write(strings->bounds.spool, &bound, sizeof(bound));
}

static void
create_cache(CachedSpool *cached)
{
	int64 blocks = file_spool_input(cached->spool).size / BLOCK_BYTES + 1;
	int slots = (int) Min(blocks, CACHED_BLOCKS);

	cached->blocks = palloc(slots * sizeof(CachedBlock));
	for (int i = 0; i < slots; i++)
		cached->blocks[i].number = -1;
}

static void
read_cached(CachedSpool *cached, int64 offset, char *buffer, int length)
{
	while (length > 0)
	{
		int64 number = offset / BLOCK_BYTES;
		int start = (int) (offset % BLOCK_BYTES);
		int count = Min(length, BLOCK_BYTES - start);
		CachedBlock *block = &cached->blocks[number % CACHED_BLOCKS];

		if (block->number != number)
		{
			FileInput input = file_spool_input(cached->spool);

			block->number = -1;
			file_read(&input, number * BLOCK_BYTES, block->bytes, BLOCK_BYTES);
			block->number = number;
		}
		memcpy(buffer, block->bytes + start, count);
		buffer += count;
		offset += count;
		length -= count;
	}
}

SheetStrings *
sheet_strings_create(void)
{
	SheetStrings *strings = palloc0(sizeof(SheetStrings));

	strings->texts.spool = file_spool_create();
	strings->bounds.spool = file_spool_create();
	add_bound(strings);
	return strings;
}

void
sheet_strings_add(SheetStrings *strings, const StringInfoData *text)
{
	file_spool_write(strings->texts.spool, text->data, text->len);
	add_bound(strings);
	strings->count++;
}

void
sheet_strings_finish(SheetStrings *strings)
{
	create_cache(&strings->texts);
	create_cache(&strings->bounds);
}

void
sheet_strings_append(SheetStrings *strings, int64 number, StringInfo out)
{
	int64 bounds[2];
	int length;

	if (number < 0 || number >= strings->count)
		file_refuse_damaged("workbook", "a cell names a string that it lacks");
	read_cached(&strings->bounds, number * (int64) sizeof(int64),
				(char *) bounds, sizeof(bounds));
	length = (int) (bounds[1] - bounds[0]);
	enlargeStringInfo(out, length);
	read_cached(&strings->texts, bounds[0], out->data + out->len, length);
	out->data[out->len += length] = '\0';
}

void
sheet_strings_close(SheetStrings *strings)
{
	file_spool_close(strings->texts.spool);
	file_spool_close(strings->bounds.spool);
}
