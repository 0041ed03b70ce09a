/*
 * text.c
 *		Building and comparing strings, and making them safe to show.
 */
#include <libpq-fe.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "cli/base/text.h"

static void
require_memory(bool obtained)
{
	if (obtained)
		return;
	fputs("lshensemble: error: out of memory\n", stderr);
	exit(EXIT_FAILURE);
}

char *
text_format_list(const char *format, va_list arguments)
{
	char *text;

	require_memory(vasprintf(&text, format, arguments) >= 0);
	return text;
}

char *
text_format(const char *format, ...)
{
	va_list arguments;
	char *text;

	va_start(arguments, format);
	text = text_format_list(format, arguments);
	va_end(arguments);
	return text;
}

FILE *
text_begin(TextStream *stream)
{
	stream->file = open_memstream(&stream->text, &stream->length);
	require_memory(stream->file != NULL);
	return stream->file;
}

char *
text_end(TextStream *stream)
{
	require_memory(!ferror(stream->file) && fclose(stream->file) == 0);
	return stream->text;
}

bool
text_equal(const char *a, const char *b)
{
	return a != NULL && b != NULL && strcmp(a, b) == 0;
}

bool
text_starts(const char *text, const char *prefix)
{
	return strncmp(text, prefix, strlen(prefix)) == 0;
}

bool
text_ends(const char *text, const char *suffix)
{
	return strlen(text) >= strlen(suffix) &&
		   strcasecmp(text + strlen(text) - strlen(suffix), suffix) == 0;
}

bool
text_among(const char *word, const char *words)
{
	while (*words != '\0')
	{
		size_t length = strcspn(words, " ");

		if (length == strlen(word) && strncmp(words, word, length) == 0)
			return true;
		words += length + (words[length] == ' ');
	}
	return false;
}

void
text_append(TextList *list, const char *item)
{
	const char **items =
		realloc(list->items, (list->count + 2) * sizeof(char *));

	require_memory(items != NULL);
	items[list->count++] = item;
	items[list->count] = NULL;
	list->items = items;
}

char *
text_array(TextList list)
{
	TextStream array;
	FILE *out;

	if (list.count == 0)
		return NULL;
	out = text_begin(&array);
	for (int i = 0; i < list.count; i++)
	{
		fputs(i == 0 ? "{\"" : ",\"", out);
		for (const char *at = list.items[i]; *at != '\0'; at++)
		{
			if (*at == '"' || *at == '\\')
				fputc('\\', out);
			fputc(*at, out);
		}
		fputc('"', out);
	}
	fputc('}', out);
	return text_end(&array);
}

int
text_character(const char *text, unsigned *code)
{
	static const unsigned least[] = {0, 0, 0x80, 0x800, 0x10000};
	const unsigned char *bytes = (const unsigned char *) text;
	int length = bytes[0] >= 0xF0 ? 4 : bytes[0] >= 0xE0 ? 3 : 2;

	*code = bytes[0];
	if (*code < 0x80)
		return 1;
	if (*code < 0xC0 || *code > 0xF4)
		return 0;
	*code &= 0x7F >> length;
	for (int i = 1; i < length; i++)
	{
		if ((bytes[i] & 0xC0) != 0x80)
			return 0;
		*code = *code << 6 | (bytes[i] & 0x3F);
	}
	if (*code < least[length] || *code > 0x10FFFF ||
		(*code >= 0xD800 && *code <= 0xDFFF))
		return 0;
	return length;
}

/* Control characters, and those that reorder a line. */
static bool
is_obeyed(unsigned code)
{
	return code < 0x20 || (code >= 0x7F && code <= 0x9F) ||
		   (code >= 0x2028 && code <= 0x202E) ||
		   (code >= 0x2066 && code <= 0x2069);
}

char *
text_harmless(const char *text, const char *kept)
{
	TextStream result;
	FILE *out = text_begin(&result);

	while (*text != '\0')
	{
		unsigned code;
		int length = text_character(text, &code);

		if (length == 0)
			fprintf(out, "\\x%02X", (unsigned char) *text);
		else if (!is_obeyed(code) || strchr(kept, *text) != NULL)
			fwrite(text, 1, length, out);
		else
			fprintf(out, length == 1 ? "\\x%02X" : "\\u%04X", code);
		text += length > 0 ? length : 1;
	}
	return text_end(&result);
}

int
text_width(const char *text)
{
	int utf8 = pg_char_to_encoding("UTF8");
	int width = 0;

	for (; *text != '\0'; text += PQmblen(text, utf8))
		width += PQdsplen(text, utf8);
	return width;
}
