/*
 * impostor.c
 *		Files that are named .csv and are something else.
 *
 * Portals serve spreadsheets, archives and error pages under any name.  Read
 * as CSV, each would give columns of nonsense.
 */
#include "postgres.h"

#include "file/kind.h"
#include "profile/cell.h"
#include "format/csv/impostor.h"

/* Bytes looked at: enough for the first names in a zip archive. */
#define HEAD_BYTES 4096

/* Text has fewer control characters than one in this many. */
#define CONTROL_RARITY 32

#define SAVE_AS_CSV "Save its table as CSV."
#define OR_SET_DELIMITER                                                      \
	"Save its table as CSV, or set delimiter if it is CSV."
#define FETCH_AGAIN "The download may have failed. Fetch the file again."

typedef struct Format
{
	const char *magic;
	int length;
	const char *name;
	const char *hint;
} Format;

#define MAGIC(bytes) bytes, sizeof(bytes) - 1

/* These are matched in either case, after any white space. */
static const Format text_formats[] = {
	{MAGIC("<!doctype html"), "a web page", FETCH_AGAIN},
	{MAGIC("<html"), "a web page", FETCH_AGAIN},
	{MAGIC("<head>"), "a web page", FETCH_AGAIN},
	{MAGIC("<body"), "a web page", FETCH_AGAIN},
	{MAGIC("<meta "), "a web page", FETCH_AGAIN},
	{MAGIC("<script"), "a web page", FETCH_AGAIN},
	{MAGIC("<!--"), "a web page", FETCH_AGAIN},
	{MAGIC("<table"), "a web page", SAVE_AS_CSV},
	{MAGIC("mime-version: "), "a web archive", SAVE_AS_CSV},
	{MAGIC("<?xml"), "an XML document", SAVE_AS_CSV},
	{MAGIC("{\\rtf"), "an RTF document", SAVE_AS_CSV},
	{MAGIC("-- mysql dump "), "a dump of a database", FILE_HINT_DUMP},
	{MAGIC("-- postgresql database "), "a dump of a database", FILE_HINT_DUMP},
	{MAGIC("version https://git-lfs"), "a Git LFS pointer",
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
	const FileKind *kind = file_kind_by_content(input);

	if (kind == NULL)
		return;
	if (kind->packing == PACKING_ZIP &&
		(contains(head, length, "xl/") ||
		 contains(head, length, "[Content_Types].xml") ||
		 contains(head, length, "opendocument.spreadsheet")))
		refuse("an Excel or OpenDocument spreadsheet",
			   "sketch_file() and sketch_directory() read workbooks.");
	refuse(kind->name, kind->hint);
}

static const char *
skip_space(const char *text)
{
	return text + strspn(text, " \t\r\n");
}

/* An object's first key and its colon, or an array of arrays of strings. */
bool
csv_looks_like_json(const char *text)
{
	if (*text == '[' && *skip_space(text + 1) == '[' &&
		text[strspn(text, "[ \t\r\n")] == '"')
		return true;
	text += strspn(text, "[ \t\r\n\x1E");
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

	/* pg_dump starts with an empty comment. */
	if (strncmp(start, "--", 2) == 0 &&
		strncmp(skip_space(start + 2), "--", 2) == 0)
		start = skip_space(start + 2);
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
	if (csv_looks_like_json(start))
		refuse("a JSON document",
			   "Pass it to sketch_file(), or set delimiter if it is CSV.");
	if (is_binary(head))
		refuse("binary data", "If it is text, set encoding and delimiter.");
}
