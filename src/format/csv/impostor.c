/*
 * impostor.c
 *		Files that are named .csv and are something else.
 *
 * Portals serve spreadsheets, archives and error pages under any name.  Read
 * as CSV, each would give columns of nonsense.
 */
#include "postgres.h"

#include "profile/cell.h"
#include "format/csv/impostor.h"

/* Bytes looked at: enough for the first names in a zip archive. */
#define HEAD_BYTES 4096

/* Text has fewer control characters than one in this many. */
#define CONTROL_RARITY 32

#define SAVE_AS_CSV "Save its table as CSV."
#define OR_SET_DELIMITER                                                      \
	"Save its table as CSV, or set delimiter if it is CSV."
#define UNPACK "Unpack it first."
#define FETCH_AGAIN "The download may have failed. Fetch the file again."

typedef struct Format
{
	const char *magic;
	int length;
	int offset;
	const char *name;
	const char *hint;
} Format;

#define MAGIC(bytes) bytes, sizeof(bytes) - 1

static const Format binary_formats[] = {
	{MAGIC("\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1"), 0,
	 "an Excel spreadsheet or another Office document", SAVE_AS_CSV},
	{MAGIC("PK\3\4"), 0, "a zip archive", UNPACK},
	{MAGIC("PK\5\6"), 0, "a zip archive", UNPACK},
	{MAGIC("\x1F\x8B"), 0, "a gzip archive", UNPACK},
	{MAGIC("1AY&SY"), 4, "a bzip2 archive", UNPACK},
	{MAGIC("\3757zXZ\0"), 0, "an xz archive", UNPACK},
	{MAGIC("\x28\xB5\x2F\xFD"), 0, "a zstd archive", UNPACK},
	{MAGIC("7z\xBC\xAF\x27\x1C"), 0, "a 7-Zip archive", UNPACK},
	{MAGIC("Rar!\x1A\x07"), 0, "a RAR archive", UNPACK},
	{MAGIC("ustar\00000"), 257, "a tar archive", UNPACK},
	{MAGIC("ustar  \0"), 257, "a tar archive", UNPACK},
	{MAGIC("%PDF-"), 0, "a PDF document", SAVE_AS_CSV},
	{MAGIC("PAR1\x15"), 0, "a Parquet file", SAVE_AS_CSV},
	{MAGIC("SQLite format 3\0"), 0, "an SQLite database", SAVE_AS_CSV},
};

/* These are matched in either case, after any white space. */
static const Format text_formats[] = {
	{MAGIC("<!doctype html"), 0, "a web page", FETCH_AGAIN},
	{MAGIC("<html"), 0, "a web page", FETCH_AGAIN},
	{MAGIC("<head>"), 0, "a web page", FETCH_AGAIN},
	{MAGIC("<body"), 0, "a web page", FETCH_AGAIN},
	{MAGIC("<meta "), 0, "a web page", FETCH_AGAIN},
	{MAGIC("<script"), 0, "a web page", FETCH_AGAIN},
	{MAGIC("<!--"), 0, "a web page", FETCH_AGAIN},
	{MAGIC("<table"), 0, "a web page", SAVE_AS_CSV},
	{MAGIC("mime-version: "), 0, "a web archive", SAVE_AS_CSV},
	{MAGIC("<?xml"), 0, "an XML document", SAVE_AS_CSV},
	{MAGIC("{\\rtf"), 0, "an RTF document", SAVE_AS_CSV},
	{MAGIC("version https://git-lfs"), 0, "a Git LFS pointer",
	 "Fetch its content with git lfs pull."},
};

static void
refuse(const char *name, const char *hint)
{
	ereport(ERROR, (errcode(ERRCODE_BAD_COPY_FILE_FORMAT),
					errmsg("file is %s, not CSV", name), errhint("%s", hint)));
}

static bool
contains(const char *bytes, int length, const char *word)
{
	int word_length = (int) strlen(word);

	for (int i = 0; i + word_length <= length; i++)
	{
		if (memcmp(bytes + i, word, word_length) == 0)
			return true;
	}
	return false;
}

void
csv_refuse_binary_formats(const FileInput *input)
{
	char head[HEAD_BYTES];
	int length = file_read(input, 0, head, sizeof(head));

	if (length >= 4 && memcmp(head, "PK\3\4", 4) == 0 &&
		(contains(head, length, "xl/") ||
		 contains(head, length, "[Content_Types].xml") ||
		 contains(head, length, "opendocument.spreadsheet")))
		refuse("an Excel or OpenDocument spreadsheet", SAVE_AS_CSV);

	for (size_t i = 0; i < lengthof(binary_formats); i++)
	{
		const Format *format = &binary_formats[i];

		if (format->offset + format->length <= length &&
			memcmp(head + format->offset, format->magic, format->length) == 0)
			refuse(format->name, format->hint);
	}
}

static const char *
skip_space(const char *text)
{
	return text + strspn(text, " \t\n");
}

/* An object's first key and its colon, or an array of arrays of strings. */
static bool
is_json(const char *text)
{
	if (*text == '[' && *skip_space(text + 1) == '[' &&
		text[strspn(text, "[ \t\n")] == '"')
		return true;
	text += strspn(text, "[ \t\n");
	if (*text != '{')
		return false;
	text = skip_space(text + 1);
	if (*text != '"')
		return false;
	text = strchr(text + 1, '"');
	return text != NULL && *skip_space(text + 1) == ':';
}

static bool
is_binary(const StringInfoData *text)
{
	int controls = 0;

	/* Tabs, escapes and ASCII's own separators have their place in text. */
	for (int i = 0; i < text->len; i++)
	{
		uint8 c = text->data[i];

		controls += (c > 0x01 && c < '\t') || (c > '\r' && c < 0x1A);
	}
	return controls * CONTROL_RARITY > text->len;
}

void
csv_refuse_text_formats(const StringInfoData *head)
{
	const char *start = skip_space(head->data);

	for (size_t i = 0; i < lengthof(text_formats); i++)
	{
		const Format *format = &text_formats[i];

		if (pg_strncasecmp(start, format->magic, format->length) == 0)
			refuse(format->name, format->hint);
	}
}

void
csv_refuse_unlikely_text(const StringInfoData *head)
{
	const char *start = skip_space(head->data);

	if (start[0] == '<' && ascii_is_letter(start[1]) &&
		strstr(start, "</") != NULL)
		refuse("a web page or an XML document", OR_SET_DELIMITER);
	if (is_json(start))
		refuse("a JSON document", OR_SET_DELIMITER);
	if (is_binary(head))
		refuse("binary data", "If it is text, set encoding and delimiter.");
}
