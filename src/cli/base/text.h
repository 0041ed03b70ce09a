/*
 * text.h
 *		Strings.  The program is short-lived, and frees few of them.
 */
#ifndef LSHENSEMBLE_CLI_TEXT_H
#define LSHENSEMBLE_CLI_TEXT_H

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>

#define COUNT_OF(array) ((int) (sizeof(array) / sizeof((array)[0])))
#define PRINTF_LIKE(place) __attribute__((format(printf, place, (place) + 1)))

typedef struct TextList
{
	int count;
	const char **items; /* a NULL follows the last */
} TextList;

/* A string that is written through a stream. */
typedef struct TextStream
{
	FILE *file;
	char *text;
	size_t length;
} TextStream;

extern char *text_format(const char *format, ...) PRINTF_LIKE(1);
extern char *text_format_list(const char *format, va_list arguments)
	__attribute__((format(printf, 1, 0)));
extern FILE *text_begin(TextStream *stream);
extern char *text_end(TextStream *stream);

extern bool text_equal(const char *a, const char *b);
extern bool text_starts(const char *text, const char *prefix);

/* In either case. */
extern bool text_ends(const char *text, const char *suffix);

/* Is the word one of these, which spaces separate? */
extern bool text_among(const char *word, const char *words);

extern void text_append(TextList *list, const char *item);

/* As the input of text[], or NULL for an empty list. */
extern char *text_array(TextList list);

/* The bytes of the character at the start, or 0 if it is not UTF-8. */
extern int text_character(const char *text, unsigned *code);

/* With an escape for all that a terminal would obey, but the bytes kept. */
extern char *text_harmless(const char *text, const char *kept);

/* The columns that a harmless text takes on a terminal. */
extern int text_width(const char *text);

#endif /* LSHENSEMBLE_CLI_TEXT_H */
