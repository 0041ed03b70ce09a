/*
 * window.c
 *		Reads many small pieces of a file that lie near one another.
 */
#include "postgres.h"

#include "file/window.h"

#define WINDOW_BYTES (FILE_CHUNK_BYTES / 4)

char *
file_window_at(FileWindow *window, int64 offset, int length)
{
	int wanted = Max(length, WINDOW_BYTES);

	if (offset + length > window->input.size)
		return NULL;
	if (window->bytes == NULL || offset < window->offset ||
		offset + length > window->offset + window->length)
	{
		if (wanted > window->capacity)
		{
			file_window_free(window);
			window->bytes = palloc(wanted);
			window->capacity = wanted;
		}
		window->offset = offset;
		window->length =
			file_read(&window->input, offset, window->bytes, wanted);
	}
	return window->bytes + (offset - window->offset);
}

void
file_window_free(FileWindow *window)
{
	if (window->bytes != NULL)
		pfree(window->bytes);
	*window = (FileWindow){.input = window->input};
}
