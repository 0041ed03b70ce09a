/*
 * window.h
 *		Reads many small pieces of a file that lie near one another.
 */
#ifndef LSHENSEMBLE_FILE_WINDOW_H
#define LSHENSEMBLE_FILE_WINDOW_H

#include "file/input.h"

/* Starts as all zeros but for the input. */
typedef struct FileWindow
{
	FileInput input;
	int64 offset;
	int length;
	int capacity;
	char *bytes;
} FileWindow;

/* So many bytes, good until the next call; or NULL if the file ends first. */
extern char *file_window_at(FileWindow *window, int64 offset, int length);
extern void file_window_free(FileWindow *window);

#endif /* LSHENSEMBLE_FILE_WINDOW_H */
