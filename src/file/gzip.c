/*
 * gzip.c
 *		Unpacks gzip.
 *
 * libarchive does not check a gzip file's checksum, so a flipped bit would be
 * read as data.  zlib does.
 */
#include "postgres.h"

#include <zlib.h>

#include "miscadmin.h"

#include "file/gzip.h"

/* zlib's way to ask for a gzip header. */
#define GZIP_WINDOW (MAX_WBITS + 16)

/* With palloc, an error leaks nothing. */
static void *
allocate(void *opaque, unsigned count, unsigned size)
{
	return palloc((Size) count * size);
}

static void
release(void *opaque, void *memory)
{
	pfree(memory);
}

/* A file may be several streams, one after another, and then zeros. */
void
gzip_unpack(const FileInput *input, UnpackBudget *budget, FileSpool *spool)
{
	char *packed = palloc(FILE_CHUNK_BYTES);
	char *unpacked = palloc(FILE_CHUNK_BYTES);
	z_stream stream = {.zalloc = allocate, .zfree = release};
	int status = inflateInit2(&stream, GZIP_WINDOW);
	int64 consumed = 0;
	int64 produced = 0;

	while (status == Z_OK || status == Z_STREAM_END)
	{
		int length;

		CHECK_FOR_INTERRUPTS();
		if (stream.avail_in == 0)
		{
			stream.next_in = (Bytef *) packed;
			stream.avail_in =
				file_read(input, consumed, packed, FILE_CHUNK_BYTES);
			consumed += stream.avail_in;
		}
		if (status == Z_STREAM_END)
		{
			if (stream.avail_in == 0)
				break;
			for (; stream.avail_in > 0 && *stream.next_in == 0;
				 stream.next_in++)
				stream.avail_in--;
			if (stream.avail_in == 0)
				continue;
			inflateReset(&stream);
		}

		stream.next_out = (Bytef *) unpacked;
		stream.avail_out = FILE_CHUNK_BYTES;
		status = inflate(&stream, Z_NO_FLUSH);
		length = FILE_CHUNK_BYTES - (int) stream.avail_out;
		produced += length;
		budget_add_bytes(budget, length);
		budget_check_ratio(consumed, produced);
		file_spool_write(spool, unpacked, length);
	}
	if (status != Z_STREAM_END)
		file_refuse_damaged("archive", stream.msg != NULL ? stream.msg
														  : "it is cut short");

	inflateEnd(&stream);
	pfree(packed);
	pfree(unpacked);
}
