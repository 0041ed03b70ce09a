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

/* Fills the buffer, unless the input ends first.  Returns the bytes read. */
int
file_read(const FileInput *input, int64 offset, char *buffer, int capacity)
{
	int length = (int) Min(input->size - offset, capacity);

	CHECK_FOR_INTERRUPTS();
	if (length > 0)
		input->read(input, offset, buffer, length);
	return length;
}
