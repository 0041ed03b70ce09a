/*
 * compound.c
 *		The container of the old Office formats, as [MS-CFB] describes it.
 *
 * It is a small file system.  A table gives each sector's successor, and short
 * streams lie in smaller sectors within one stream, with a table of their own.
 */
#include "postgres.h"

#include "format/xls/bytes.h"
#include "format/xls/compound.h"

/* The header, and where its fields are. */
#define HEADER_BYTES 512
#define SECTOR_SHIFT_AT 30
#define TABLE_SECTORS_AT 44
#define DIRECTORY_AT 48
#define SHORT_TABLE_AT 60
#define MORE_TABLE_SECTORS_AT 68
#define FIRST_TABLE_SECTORS_AT 76

/* An entry of the directory, likewise. */
#define ENTRY_BYTES 128
#define NAME_BYTES_AT 64
#define LEFT_AT 68
#define RIGHT_AT 72
#define CHILD_AT 76
#define START_AT 116
#define SIZE_AT 120

#define MAX_SECTOR_BYTES 4096
#define SHORT_SECTOR_BYTES 64
#define SHORT_STREAM_BYTES 4096
#define END_OF_CHAIN 0xFFFFFFFE
#define WHOLE_CHAIN (-1)

/* Sectors of one size, and their table. */
typedef struct Sectors
{
	FileInput bytes;
	int size;
	FileSpool *table;
} Sectors;

static void
require(bool condition)
{
	if (!condition)
		file_refuse_damaged("workbook",
							"its sectors are cut short or out of order");
}

static void
read_exactly(FileInput input, int64 offset, char *buffer, int length)
{
	require(offset + length <= input.size);
	file_read(&input, offset, buffer, length);
}

/* No chain is longer than all the sectors together, unless it is a circle. */
static FileSpool *
read_chain(const Sectors *sectors, uint32 sector, int64 size)
{
	FileSpool *stream = file_spool_create();
	char bytes[MAX_SECTOR_BYTES];

	for (int64 done = 0;
		 size == WHOLE_CHAIN ? sector != END_OF_CHAIN : done < size;
		 done += sectors->size)
	{
		int length =
			(int) (size == WHOLE_CHAIN ? sectors->size
									   : Min(size - done, sectors->size));

		require(done < sectors->bytes.size);
		read_exactly(sectors->bytes, (int64) sector * sectors->size, bytes,
					 length);
		file_spool_write(stream, bytes, length);
		read_exactly(file_spool_input(sectors->table),
					 (int64) sizeof(uint32) * sector, bytes, sizeof(uint32));
		sector = xls_uint32(bytes);
	}
	return stream;
}

/*
 * The header lists the table's first sectors, and a chain of lists the rest.
 */
static Sectors
read_sectors(const FileInput *input, const char *header)
{
	int shift = xls_uint16(header + SECTOR_SHIFT_AT);
	Sectors sectors = {.size = shift == 12 ? MAX_SECTOR_BYTES : HEADER_BYTES,
					   .table = file_spool_create()};
	uint32 count = xls_uint32(header + TABLE_SECTORS_AT);
	uint32 more = xls_uint32(header + MORE_TABLE_SECTORS_AT);
	const char *next = header + FIRST_TABLE_SECTORS_AT;
	const char *end = header + HEADER_BYTES;
	char list[MAX_SECTOR_BYTES];
	char bytes[MAX_SECTOR_BYTES];

	require((shift == 9 || shift == 12) && count < input->size / sectors.size);
	sectors.bytes =
		file_slice(*input, sectors.size, input->size - sectors.size);
	for (uint32 i = 0; i < count; i++, next += sizeof(uint32))
	{
		if (next == end)
		{
			read_exactly(sectors.bytes, (int64) more * sectors.size, list,
						 sectors.size);
			next = list;
			end = list + sectors.size - sizeof(uint32);
			more = xls_uint32(end);
		}
		read_exactly(sectors.bytes, (int64) xls_uint32(next) * sectors.size,
					 bytes, sectors.size);
		file_spool_write(sectors.table, bytes, sectors.size);
	}
	return sectors;
}

static bool
is_named(const char *entry, const char *name)
{
	size_t length = strlen(name);

	for (size_t i = 0; i < length; i++)
	{
		if (entry[2 * i + 1] != 0 ||
			pg_ascii_tolower(entry[2 * i]) != pg_ascii_tolower(name[i]))
			return false;
	}
	return xls_uint16(entry + NAME_BYTES_AT) == 2 * (length + 1);
}

/* The entries of a folder form a tree.  Not all writers keep it in order. */
static bool
find_entry(FileInput directory, const char *root, const char *name,
		   char *entry)
{
	int64 entries = Min(directory.size / ENTRY_BYTES, PG_UINT16_MAX);
	uint32 *due = palloc((2 * entries + 1) * sizeof(uint32));
	int64 count = 0;

	due[count++] = xls_uint32(root + CHILD_AT);
	for (int64 visited = 0; count > 0 && visited < entries;)
	{
		int64 number = due[--count];

		if (number >= directory.size / ENTRY_BYTES)
			continue;
		read_exactly(directory, number * ENTRY_BYTES, entry, ENTRY_BYTES);
		if (is_named(entry, name))
			return true;
		due[count++] = xls_uint32(entry + LEFT_AT);
		due[count++] = xls_uint32(entry + RIGHT_AT);
		visited++;
	}
	return false;
}

static FileSpool *
read_entry(const Sectors *sectors, const char *entry)
{
	return read_chain(sectors, xls_uint32(entry + START_AT),
					  xls_uint32(entry + SIZE_AT));
}

static FileSpool *
read_short_entry(const Sectors *sectors, const char *header, const char *root,
				 const char *entry)
{
	FileSpool *holder = read_entry(sectors, root);
	Sectors short_sectors = {
		file_spool_input(holder), SHORT_SECTOR_BYTES,
		read_chain(sectors, xls_uint32(header + SHORT_TABLE_AT), WHOLE_CHAIN)};
	FileSpool *stream = read_entry(&short_sectors, entry);

	file_spool_close(short_sectors.table);
	file_spool_close(holder);
	return stream;
}

FileSpool *
compound_read_stream(const FileInput *input, const char *name)
{
	char header[HEADER_BYTES];
	char root[ENTRY_BYTES];
	char entry[ENTRY_BYTES];
	FileSpool *stream = NULL;
	FileSpool *directory;
	Sectors sectors;

	read_exactly(*input, 0, header, HEADER_BYTES);
	sectors = read_sectors(input, header);
	directory =
		read_chain(&sectors, xls_uint32(header + DIRECTORY_AT), WHOLE_CHAIN);
	read_exactly(file_spool_input(directory), 0, root, ENTRY_BYTES);
	if (find_entry(file_spool_input(directory), root, name, entry))
		stream = xls_uint32(entry + SIZE_AT) < SHORT_STREAM_BYTES
					 ? read_short_entry(&sectors, header, root, entry)
					 : read_entry(&sectors, entry);
	file_spool_close(directory);
	file_spool_close(sectors.table);
	return stream;
}
