/*
 * encoding.c
 *		The encodings that a file may have, and their names.
 */
#include "postgres.h"

#include <unicode/ucnv.h>

#include "file/encoding.h"

static const struct
{
	const char *icu;
	const char *own; /* NULL for PostgreSQL's */
} names[FILE_ENCODING_END] = {
	[PG_UTF8] = {.icu = "UTF-8"},
	[PG_EUC_JP] = {.icu = "EUC-JP"},
	[PG_EUC_CN] = {.icu = "GB2312"},
	[PG_EUC_KR] = {.icu = "EUC-KR"},
	[PG_EUC_TW] = {.icu = "EUC-TW"},
	[PG_LATIN1] = {.icu = "ISO-8859-1"},
	[PG_LATIN2] = {.icu = "ISO-8859-2"},
	[PG_LATIN3] = {.icu = "ISO-8859-3"},
	[PG_LATIN4] = {.icu = "ISO-8859-4"},
	[PG_LATIN5] = {.icu = "ISO-8859-9"},
	[PG_LATIN6] = {.icu = "ISO-8859-10"},
	[PG_LATIN7] = {.icu = "ISO-8859-13"},
	[PG_LATIN8] = {.icu = "ISO-8859-14"},
	[PG_LATIN9] = {.icu = "ISO-8859-15"},
	[PG_ISO_8859_5] = {.icu = "ISO-8859-5"},
	[PG_ISO_8859_6] = {.icu = "ISO-8859-6"},
	[PG_ISO_8859_7] = {.icu = "ISO-8859-7"},
	[PG_ISO_8859_8] = {.icu = "ISO-8859-8"},
	[PG_WIN866] = {.icu = "IBM866"},
	[PG_WIN874] = {.icu = "windows-874"},
	[PG_WIN1250] = {.icu = "windows-1250"},
	[PG_WIN1251] = {.icu = "windows-1251"},
	[PG_WIN1252] = {.icu = "windows-1252"},
	[PG_WIN1253] = {.icu = "windows-1253"},
	[PG_WIN1254] = {.icu = "windows-1254"},
	[PG_WIN1255] = {.icu = "windows-1255"},
	[PG_WIN1256] = {.icu = "windows-1256"},
	[PG_WIN1257] = {.icu = "windows-1257"},
	[PG_WIN1258] = {.icu = "windows-1258"},
	[PG_KOI8R] = {.icu = "KOI8-R"},
	[PG_KOI8U] = {.icu = "KOI8-U"},
	[PG_SJIS] = {.icu = "Shift_JIS"},
	[PG_BIG5] = {.icu = "Big5"},
	[PG_GBK] = {.icu = "GBK"},
	[PG_UHC] = {.icu = "windows-949"},
	[PG_GB18030] = {.icu = "GB18030"},
	[FILE_ENCODING_UTF16LE] = {"UTF-16LE", "UTF16LE"},
	[FILE_ENCODING_UTF16BE] = {"UTF-16BE", "UTF16BE"},
	[FILE_ENCODING_UTF32LE] = {"UTF-32LE", "UTF32LE"},
	[FILE_ENCODING_UTF32BE] = {"UTF-32BE", "UTF32BE"},
	[FILE_ENCODING_MIXED] = {"UTF-8", "UTF8+WIN1252"},
	[FILE_ENCODING_CP850] = {"IBM850", "CP850"},
	[FILE_ENCODING_CP437] = {"IBM437", "CP437"},
	[FILE_ENCODING_CP852] = {"IBM852", "CP852"},
	[FILE_ENCODING_MACINTOSH] = {"macintosh", "MACINTOSH"},
	[FILE_ENCODING_MACCYRILLIC] = {"x-mac-cyrillic", "MACCYRILLIC"},
	[FILE_ENCODING_ISO2022JP] = {"ISO-2022-JP", "ISO2022JP"},
	[FILE_ENCODING_ISO2022KR] = {"ISO-2022-KR", "ISO2022KR"},
	[FILE_ENCODING_ISO2022CN] = {"ISO-2022-CN", "ISO2022CN"},
};

const char *
file_encoding_name(int encoding)
{
	return names[encoding].own != NULL ? names[encoding].own
									   : pg_encoding_to_char(encoding);
}

const char *
file_encoding_icu_name(int encoding)
{
	return names[encoding].icu;
}

static bool
is_same_name(const char *known, const char *name)
{
	return known != NULL && ucnv_compareNames(known, name) == 0;
}

int
file_encoding_by_name(const char *name)
{
	for (int i = 0; i < FILE_ENCODING_END; i++)
	{
		if (is_same_name(names[i].own, name) ||
			is_same_name(names[i].icu, name))
			return i;
	}
	return pg_char_to_encoding(name);
}
