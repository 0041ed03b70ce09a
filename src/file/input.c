/*
 * input.c
 *		A file's bytes, wherever they are kept.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "file/input.h"

static void
read_memory(const FileInput *input, int64 offset, char *buffer, int length)
{
	memcpy(buffer, (const char *) input->source + offset, length);
}

FileInput
file_from_memory(const char *bytes, int64 size)
{
	return (FileInput){.size = size, .read = read_memory, .source = bytes};
}

FileInput
file_slice(FileInput input, int64 offset, int64 size)
{
	Assert(offset + size <= input.size);
	input.base += offset;
	input.size = size;
	return input;
}

/* Fills the buffer, unless the input ends first.  Returns the bytes read. */
int
file_read(const FileInput *input, int64 offset, char *buffer, int capacity)
{
	int length = (int) Min(input->size - offset, capacity);

	CHECK_FOR_INTERRUPTS();
	if (length > 0)
		input->read(input, input->base + offset, buffer, length);
	return length;
}

void
file_refuse_damaged(const char *what, const char *reason)
{
	ereport(ERROR, (errcode(ERRCODE_BAD_COPY_FILE_FORMAT),
					errmsg("%s is damaged: %s", what, reason),
					errhint("Fetch, copy or save the file again.")));
}

char *
file_plain_reason(const char *message)
{
	char *reason = pstrdup(message);

	reason[strcspn(reason, "\n")] = '\0';
	for (char *next = reason; *next != '\0'; next++)
	{
		if ((signed char) *next < ' ')
			*next = '?';
	}
	return reason;
}
