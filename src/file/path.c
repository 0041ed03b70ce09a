/*
 * path.c
 *		A path's bytes as a name in the database's encoding, and back.
 */
#include "postgres.h"

#include "lib/stringinfo.h"
#include "mb/pg_wchar.h"

#include "file/path.h"

#define ESCAPE_BYTES 4

static const char hex_digits[] = "0123456789ABCDEF";

/* The byte that the text starts with an escape for, or 0. */
static int
escaped_byte(const char *text)
{
	int byte = 0;

	if (text[0] != '\\' || text[1] != 'x')
		return 0;
	for (int i = 2; i < ESCAPE_BYTES; i++)
	{
		if (text[i] == '\0' || strchr(hex_digits, text[i]) == NULL)
			return 0;
		byte = byte * 16 + (int) (strchr(hex_digits, text[i]) - hex_digits);
	}
	return IS_HIGHBIT_SET(byte) || byte == '\\' ? byte : 0;
}

/* A backslash that would pass for an escape is escaped itself. */
char *
path_to_name(const char *path)
{
	const char *end = path + strlen(path);
	StringInfoData name;
	char *result;

	initStringInfo(&name);
	while (path < end)
	{
		int length = IS_HIGHBIT_SET(*path)
						 ? pg_encoding_verifymbchar(GetDatabaseEncoding(),
													path, (int) (end - path))
						 : 1;

		if (length < 0 || escaped_byte(path) != 0)
			appendStringInfo(&name, "\\x%02X", (uint8) *path);
		else
			appendBinaryStringInfo(&name, path, length);
		path += Max(length, 1);
	}
	result = pstrdup(name.data);
	pfree(name.data);
	return result;
}

char *
path_from_name(const char *name)
{
	char *path = palloc(strlen(name) + 1);
	char *next = path;

	while (*name != '\0')
	{
		int byte = escaped_byte(name);

		*next++ = (char) (byte != 0 ? byte : *name);
		name += byte != 0 ? ESCAPE_BYTES : 1;
	}
	*next = '\0';
	return path;
}
