/*
 * cell.h
 *		The text of one cell.
 */
#ifndef LSHENSEMBLE_CSV_CELL_H
#define LSHENSEMBLE_CSV_CELL_H

#include "csv/options.h"

/* Of eight bytes, the bits that ASCII leaves clear. */
#define CSV_HIGH_BITS UINT64CONST(0x8080808080808080)

/* Valid UTF-8, with a zero byte after it and none inside. */
typedef struct CsvCell
{
	char *text;
	int length;
} CsvCell;

static inline bool
csv_is_digit(char c)
{
	return c >= '0' && c <= '9';
}

static inline bool
csv_is_letter(char c)
{
	return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
}

extern int csv_space_length(const char *text);
extern void csv_trim(CsvCell *cell);
extern bool csv_is_null(CsvCell cell, const CsvWords *markers);
extern bool csv_is_listed(const char *text, const CsvWords *list);
extern bool csv_is_among(const char *text, const char *const *words,
						 int count);
extern bool csv_is_decomposed(CsvCell cell);
extern CsvCell csv_compose(CsvCell cell);
extern char *csv_excerpt(CsvCell cell);

#endif /* LSHENSEMBLE_CSV_CELL_H */
