/*
 * encoding.h
 *		Which character encoding a file has, and its text as UTF-8.
 */
#ifndef LSHENSEMBLE_CSV_ENCODING_H
#define LSHENSEMBLE_CSV_ENCODING_H

#include "lib/stringinfo.h"
#include "mb/pg_wchar.h"

#include "csv/input.h"
#include "csv/notes.h"

/* Encodings that PostgreSQL lacks, numbered after its own. */
enum
{
	CSV_ENCODING_UTF16LE = _PG_LAST_ENCODING_,
	CSV_ENCODING_UTF16BE,
	CSV_ENCODING_UTF32LE,
	CSV_ENCODING_UTF32BE,
	CSV_ENCODING_MIXED, /* UTF-8 where that is valid, else Windows-1252 */
	CSV_ENCODING_END
};

typedef struct CsvDecoder
{
	const CsvInput *input;
	int encoding;
	int64 offset;  /* of the first byte not yet decoded */
	bool after_cr; /* the text so far ends in what was a carriage return */
	char *chunk;
} CsvDecoder;

/* encoding.c */
extern int csv_detect_encoding(const CsvInput *input, CsvNotes *notes);
extern const char *csv_encoding_name(int encoding);
extern int csv_encoding_by_name(const char *name);

/* decoder.c */
extern void csv_decoder_start(CsvDecoder *decoder, const CsvInput *input,
							  int encoding);
extern bool csv_decode_more(CsvDecoder *decoder, StringInfo text);
extern void csv_decoder_end(CsvDecoder *decoder);

/* convert.c */
extern int csv_convert(int from, int to, const char *bytes, int length,
					   StringInfo text);
extern const char *csv_to_server(const char *utf8);

#endif /* LSHENSEMBLE_CSV_ENCODING_H */
