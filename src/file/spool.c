/*
 * spool.c
 *		Bytes that are written once and read often, in little memory.
 *
 * The last bytes are in a buffer, and those before them in a temporary file,
 * which most spools never need.  A BufFile would copy each byte once more.
 */
#include "postgres.h"

#include "commands/tablespace.h"
#include "lib/stringinfo.h"
#include "storage/fd.h"
#include "utils/wait_event.h"

#include "file/spool.h"

#define BUFFER_BYTES (MEGABYTE / 2)

struct FileSpool
{
	File file; /* open once `flushed` is above 0 */
	int64 flushed;
	StringInfoData buffer;
};

FileSpool *
file_spool_create(void)
{
	FileSpool *spool = palloc0(sizeof(FileSpool));

	initStringInfo(&spool->buffer);
	return spool;
}

static void
flush(FileSpool *spool)
{
	StringInfo buffer = &spool->buffer;

	if (spool->flushed == 0)
	{
		PrepareTempTablespaces();
		spool->file = OpenTemporaryFile(false);
	}
	for (int done = 0; done < buffer->len;)
	{
		int count = (int) FileWrite(spool->file, buffer->data + done,
									buffer->len - done, spool->flushed + done,
									WAIT_EVENT_BUFFILE_WRITE);

		if (count <= 0)
			ereport(ERROR,
					(errcode_for_file_access(),
					 errmsg("could not write to a temporary file: %m")));
		done += count;
	}
	spool->flushed += buffer->len;
	resetStringInfo(buffer);
}

void
file_spool_write(FileSpool *spool, const void *bytes, int length)
{
	if (spool->buffer.len > 0 && spool->buffer.len + length >= BUFFER_BYTES)
		flush(spool);
	appendBinaryStringInfo(&spool->buffer, bytes, length);
}

static void
read_spool(const FileInput *input, int64 offset, char *buffer, int length)
{
	const FileSpool *spool = input->source;

	while (length > 0 && offset < spool->flushed)
	{
		int count = (int) FileRead(spool->file, buffer,
								   (int) Min(length, spool->flushed - offset),
								   offset, WAIT_EVENT_BUFFILE_READ);

		if (count <= 0)
			ereport(ERROR,
					(errcode_for_file_access(),
					 errmsg("could not read from a temporary file: %m")));
		buffer += count;
		offset += count;
		length -= count;
	}
	if (length > 0)
		memcpy(buffer, spool->buffer.data + (offset - spool->flushed), length);
}

FileInput
file_spool_input(const FileSpool *spool)
{
	return (FileInput){.size = spool->flushed + spool->buffer.len,
					   .read = read_spool,
					   .source = spool};
}

void
file_spool_close(FileSpool *spool)
{
	if (spool->flushed > 0)
		FileClose(spool->file);
	pfree(spool->buffer.data);
	pfree(spool);
}
