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

	/* An SQLite database's, even if empty; NULL if it may be missing. */
	const struct FileInput *log;

	/* Only what is on the disk has these: see disk.c. */
	bool is_converted; /* a copy that stands in for a Parquet file */
	const struct FileFolder *folder; /* in place of any bytes */
} FileInput;

/* Files that are the parts of one table.  One is open at a time. */
typedef struct FileFolder
{
	const char *path;
	int count;
	char **names; /* their paths below it, in order */
	FileInput (*open)(const char *path, bool progress);
	void (*close)(const FileInput *input);
} FileFolder;

extern FileInput file_from_memory(const char *bytes, int64 size);
extern FileInput file_slice(FileInput input, int64 offset, int64 size);
extern void file_refuse_damaged(const char *what, const char *reason)
	__attribute__((noreturn));

/* A library's message, which may quote any bytes, as one line of ASCII. */
extern char *file_plain_reason(const char *message);
extern int file_read(const FileInput *input, int64 offset, char *buffer,
					 int capacity);

#endif /* LSHENSEMBLE_FILE_INPUT_H */
