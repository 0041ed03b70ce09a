/*
 * encoding.h
 *		Which character encoding a file has, and its text as UTF-8.
 */
#ifndef LSHENSEMBLE_FILE_ENCODING_H
#define LSHENSEMBLE_FILE_ENCODING_H

#include "lib/stringinfo.h"
#include "mb/pg_wchar.h"

#include "file/input.h"
#include "file/notes.h"

/* Encodings that PostgreSQL lacks, numbered after its own. */
enum
{
	FILE_ENCODING_UTF16LE = _PG_LAST_ENCODING_,
	FILE_ENCODING_UTF16BE,
	FILE_ENCODING_UTF32LE,
	FILE_ENCODING_UTF32BE,
	FILE_ENCODING_MIXED, /* UTF-8 where that is valid, else Windows-1252 */
	FILE_ENCODING_CP850,
	FILE_ENCODING_CP437,
	FILE_ENCODING_CP852,
	FILE_ENCODING_MACINTOSH,
	FILE_ENCODING_MACCYRILLIC,
	FILE_ENCODING_END
};

typedef struct FileDecoder
{
	const FileInput *input;
	int encoding;
	int64 offset;  /* of the first byte not yet decoded */
	bool after_cr; /* the text so far ends in what was a carriage return */
	char *chunk;
	const struct CodePage *page; /* for its single bytes, or NULL */
	bool on_trial; /* an invalid byte ends the text, and is no error */
} FileDecoder;

/* A file that is to be read as text. */
typedef struct FileText
{
	const FileInput *input;
	int encoding;
	StringInfoData head; /* its first chunk, decoded */
	FileNotes notes;	 /* on the encoding */
} FileText;

/* encoding.c.  The encoding of a text is detected if it is negative. */
extern FileText *file_open_text(const FileInput *input, int encoding);
extern const char *file_encoding_name(int encoding);
extern int file_encoding_by_name(const char *name);

/* decoder.c */
extern void file_decoder_start(FileDecoder *decoder, const FileInput *input,
							   int encoding);
extern bool file_decode_more(FileDecoder *decoder, StringInfo text);
extern void file_decoder_end(FileDecoder *decoder);

/* convert.c */
extern int file_convert(int from, int to, const char *bytes, int length,
						StringInfo text);
extern const char *file_to_server(const char *utf8);
extern const char *file_for_client(const char *message);

#endif /* LSHENSEMBLE_FILE_ENCODING_H */
