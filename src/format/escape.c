/*
 * escape.c
 *		How formats spell what is no plain text: code units, and bytes.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"

#include "file/ascii.h"
#include "format/escape.h"

#define UNIT_DIGITS 4
#define REPLACEMENT_CHARACTER 0xFFFD

static int
read_unit(const char *text, const UnitEscape *escape, pg_wchar *unit)
{
	size_t before = strlen(escape->prefix);
	size_t after = strlen(escape->suffix);

	if (strncmp(text, escape->prefix, before) != 0)
		return 0;
	text += before;
	*unit = 0;
	for (int i = 0; i < UNIT_DIGITS; i++)
	{
		int lower = text[i] | 0x20;

		if (!ascii_is_digit(text[i]) && (lower < 'a' || lower > 'f'))
			return 0;
		*unit = *unit << 4 | (lower >= 'a' ? lower - 'a' + 10 : lower - '0');
	}
	return strncmp(text + UNIT_DIGITS, escape->suffix, after) == 0
			   ? (int) (before + UNIT_DIGITS + after)
			   : 0;
}

int
escape_append_unit(StringInfo out, const char *text, const UnitEscape *escape)
{
	unsigned char bytes[MAX_MULTIBYTE_CHAR_LEN];
	pg_wchar unit = 0;
	pg_wchar second;
	int length = read_unit(text, escape, &unit);

	if (length == 0 || unit == 0)
		return length;
	if (is_utf16_surrogate_first(unit) &&
		read_unit(text + length, escape, &second) > 0 &&
		is_utf16_surrogate_second(second))
	{
		unit = surrogate_pair_to_codepoint(unit, second);
		length *= 2;
	}
	else if (is_utf16_surrogate_first(unit) || is_utf16_surrogate_second(unit))
		unit = REPLACEMENT_CHARACTER;
	unicode_to_utf8(unit, bytes);
	appendBinaryStringInfo(out, (char *) bytes, pg_utf_mblen(bytes));
	return length;
}

void
escape_append_hex(StringInfo out, const char *bytes, int length)
{
	static const char digits[] = "0123456789abcdef";

	appendStringInfoString(out, "\\x");
	for (int i = 0; i < length; i++)
	{
		appendStringInfoCharMacro(out, digits[(uint8) bytes[i] >> 4]);
		appendStringInfoCharMacro(out, digits[bytes[i] & 0x0F]);
	}
}
