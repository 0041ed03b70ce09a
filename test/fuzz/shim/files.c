/*
 * files.c
 *		As much more of the server as the readers of files need.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "file/encoding.h"
#include "file/spool.h"
#include "type/minhash.h"

/* More is refused, to keep the runs short. */
#define MAX_SPOOL_BYTES (MEGABYTE / 4)

struct FileSpool
{
	StringInfoData bytes;
};

int maintenance_work_mem = 65536;

/*
 * Stands in for the server's conversions, which need its catalogs: Latin-1,
 * stopping as they do at a zero or an unassigned byte.
 */
int
file_convert(int from pg_attribute_unused(), int to pg_attribute_unused(),
			 const char *bytes, int length, StringInfo text)
{
	int used = 0;

	for (; used < length && bytes[used] != '\0' && bytes[used] != '\x81';
		 used++)
	{
		unsigned char utf8[MAX_MULTIBYTE_CHAR_LEN];

		unicode_to_utf8((uint8) bytes[used], utf8);
		appendBinaryStringInfo(text, (char *) utf8, pg_utf_mblen(utf8));
	}
	return used;
}

const char *
file_to_server(const char *utf8)
{
	return utf8;
}

int
GetDatabaseEncoding(void)
{
	return PG_UTF8;
}

void
minhash_check_sizes(int32 size, int32 max_size)
{
	Assert(signature_sizes_valid(size, max_size));
}

/* Declared here, because its parameters' names differ by version. */
extern int pg_lltoa(int64 value, char *text);

int
pg_lltoa(int64 value, char *text)
{
	return sprintf(text, INT64_FORMAT, value);
}

FileSpool *
file_spool_create(void)
{
	return (FileSpool *) makeStringInfo();
}

void
file_spool_write(FileSpool *spool, const void *bytes, int length)
{
	if (spool->bytes.len + length > MAX_SPOOL_BYTES)
		ereport(ERROR, (errcode(ERRCODE_DISK_FULL), errmsg("spool is full")));
	appendBinaryStringInfo(&spool->bytes, bytes, length);
}

static void
read_spool(const FileInput *input, int64 offset, char *buffer, int length)
{
	const FileSpool *spool = input->source;

	Assert(offset + length <= spool->bytes.len);
	memcpy(buffer, spool->bytes.data + offset, length);
}

FileInput
file_spool_input(const FileSpool *spool)
{
	return (FileInput){
		.size = spool->bytes.len, .read = read_spool, .source = spool};
}

void
file_spool_close(FileSpool *spool)
{
	pfree(spool->bytes.data);
	pfree(spool);
}
