/*
 * input.h
 *		A file's bytes, wherever they are kept.
 */
#ifndef LSHENSEMBLE_FILE_INPUT_H
#define LSHENSEMBLE_FILE_INPUT_H

/* Bytes read at a time: few enough to stay in the processor's cache. */
#ifndef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
#define FILE_CHUNK_BYTES (64 * 1024)
#else
#define FILE_CHUNK_BYTES 64 /* so that short inputs span chunks */
#endif

#define MEGABYTE (1024 * 1024)

/* A file is read more than once, so its bytes are asked for by position. */
typedef struct FileInput
{
	int64 size;

	/* Copies exactly `length` bytes of the source, or raises an error. */
	void (*read)(const struct FileInput *input, int64 offset, char *buffer,
				 int length);
	const void *source; /* for read()'s own use */
	int64 base;			/* where a slice starts in the source */
	bool is_converted;	/* CSV that stands in for the file: see disk.c */
} FileInput;

extern FileInput file_from_memory(const char *bytes, int64 size);
extern FileInput file_slice(FileInput input, int64 offset, int64 size);
extern void file_refuse_damaged(const char *what, const char *reason);
extern int file_read(const FileInput *input, int64 offset, char *buffer,
					 int capacity);

#endif /* LSHENSEMBLE_FILE_INPUT_H */
