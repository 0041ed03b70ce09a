/*
 * encoding.h
 *		The encodings that a file may have, and their names.
 */
#ifndef LSHENSEMBLE_FILE_ENCODING_H
#define LSHENSEMBLE_FILE_ENCODING_H

#include "file/convert.h"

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
	FILE_ENCODING_ISO2022JP,
	FILE_ENCODING_ISO2022KR,
	FILE_ENCODING_ISO2022CN,
	FILE_ENCODING_END
};

/* As the option and the report spell it. */
extern const char *file_encoding_name(int encoding);

/* NULL for the few of PostgreSQL's that ICU lacks. */
extern const char *file_encoding_icu_name(int encoding);

/*
 * Takes either kind of name, in any case and with any dashes; else gives -1.
 */
extern int file_encoding_by_name(const char *name);

#endif /* LSHENSEMBLE_FILE_ENCODING_H */
