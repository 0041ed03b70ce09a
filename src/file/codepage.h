/*
 * codepage.h
 *		Encodings of one byte a character, as tables.
 */
#ifndef LSHENSEMBLE_FILE_CODEPAGE_H
#define LSHENSEMBLE_FILE_CODEPAGE_H

#include "lib/stringinfo.h"

typedef struct CodePage CodePage;

/* Windows-1252, or one that PostgreSQL lacks; NULL for any other encoding. */
extern const CodePage *code_page_of(int encoding);

/* Appends the bytes as UTF-8.  Every byte has a character. */
extern void code_page_convert(const CodePage *page, const char *bytes,
							  int length, StringInfo text);

#endif /* LSHENSEMBLE_FILE_CODEPAGE_H */
