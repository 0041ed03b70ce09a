/*
 * kind.c
 *		What a file is, by its first bytes or by its name.
 */
#include "postgres.h"

#include "file/ascii.h"
#include "file/kind.h"

/* Enough for a tar header. */
#define HEAD_BYTES 512

#define TAR_CHECKSUM_OFFSET 148
#define TAR_CHECKSUM_BYTES 8
#define TAR_MAGIC_OFFSET 257

#define MAX_EXTENSION_BYTES 10

#define SKETCH_FILE "sketch_file() and sketch_directory() read it."
#define UNPACK "Unpack it first."
#define SAVE_AS_CSV "Save its table as CSV."

#define MAGIC(bytes, offset) bytes, sizeof(bytes) - 1, offset
#define NO_MAGIC NULL, 0, 0

typedef struct KnownKind
{
	const char *magic;
	int length;
	int offset;
	const char *extension;
	FileKind kind;
} KnownKind;

static const FileKind tar_kind = {"a tar archive", PACKING_TAR, SKETCH_FILE};

static const KnownKind known_kinds[] = {
	{MAGIC("PK\3\4", 0), NULL, {"a zip archive", PACKING_ZIP, SKETCH_FILE}},
	{MAGIC("PK\5\6", 0), NULL, {"a zip archive", PACKING_ZIP, SKETCH_FILE}},
	{MAGIC("\x1F\x8B", 0),
	 NULL,
	 {"a gzip archive", PACKING_GZIP, SKETCH_FILE}},
	{MAGIC("1AY&SY", 4),
	 NULL,
	 {"a bzip2 archive", PACKING_BZIP2, SKETCH_FILE}},
	{MAGIC("\3757zXZ\0", 0), NULL, {"an xz archive", PACKING_XZ, SKETCH_FILE}},
	{MAGIC("\x28\xB5\x2F\xFD", 0),
	 NULL,
	 {"a zstd archive", PACKING_ZSTD, SKETCH_FILE}},
	{MAGIC("\x50\x2A\x4D\x18", 0),
	 NULL,
	 {"a zstd archive", PACKING_ZSTD, SKETCH_FILE}},
	{MAGIC("7z\xBC\xAF\x27\x1C", 0),
	 "7z",
	 {"a 7-Zip archive", PACKING_NONE, UNPACK}},
	{MAGIC("Rar!\x1A\x07", 0), "rar", {"a RAR archive", PACKING_NONE, UNPACK}},
	{MAGIC("\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", 0),
	 NULL,
	 {"an Excel spreadsheet or another Office document", PACKING_COMPOUND,
	  SKETCH_FILE}},
	{NO_MAGIC,
	 "xlsb",
	 {"a binary Excel workbook", PACKING_NONE, FILE_HINT_XLSX}},

	{MAGIC("PAR1\x15", 0),
	 "parquet",
	 {"a Parquet file", PACKING_NONE, FILE_HINT_PARQUET}},
	{MAGIC("PGDMP\1", 0),
	 NULL,
	 {"a dump of a database", PACKING_NONE, FILE_HINT_DUMP}},
	{MAGIC("%PDF-", 0), NULL, {"a PDF document", PACKING_NONE, SAVE_AS_CSV}},
	{MAGIC("SQLite format 3\0", 0),
	 NULL,
	 {"an SQLite database", PACKING_SQLITE, SKETCH_FILE}},
};

static const char *const compressed_extensions[] = {"gz", "bz2", "xz", "zst"};

/* The oldest kind has no magic, but every header has a checksum, in octal. */
static bool
is_tar_header(const char *head)
{
	char field[TAR_CHECKSUM_BYTES + 1] = "";
	long sum = TAR_CHECKSUM_BYTES * ' ';

	memcpy(field, head + TAR_CHECKSUM_OFFSET, TAR_CHECKSUM_BYTES);
	for (int i = 0; i < HEAD_BYTES; i++)
	{
		if (i < TAR_CHECKSUM_OFFSET ||
			i >= TAR_CHECKSUM_OFFSET + TAR_CHECKSUM_BYTES)
			sum += (uint8) head[i];
	}
	return memcmp(head + TAR_MAGIC_OFFSET, "ustar\0", 6) == 0 ||
		   memcmp(head + TAR_MAGIC_OFFSET, "ustar  \0", 8) == 0 ||
		   (strtol(field, NULL, 8) == sum &&
			memchr(head, '\0', TAR_CHECKSUM_OFFSET) != NULL);
}

const FileKind *
file_kind_by_content(const FileInput *input)
{
	char head[HEAD_BYTES];
	int length = file_read(input, 0, head, sizeof(head));

	/* It starts with a member's name, which could be any magic. */
	if (length == HEAD_BYTES && is_tar_header(head))
		return &tar_kind;

	for (size_t i = 0; i < lengthof(known_kinds); i++)
	{
		const KnownKind *known = &known_kinds[i];

		if (known->magic != NULL && known->offset + known->length <= length &&
			memcmp(head + known->offset, known->magic, known->length) == 0)
			return &known->kind;
	}
	return NULL;
}

const FileKind *
file_kind_by_name(const char *name)
{
	char *extension = file_extension(name);
	const FileKind *kind = NULL;

	for (size_t i = 0; i < lengthof(known_kinds); i++)
	{
		if (known_kinds[i].extension != NULL &&
			strcmp(known_kinds[i].extension, extension) == 0)
			kind = &known_kinds[i].kind;
	}
	pfree(extension);
	return kind;
}

/* Of the name's first `length` bytes.  The result holds only ASCII. */
static char *
last_extension(const char *name, int length)
{
	char *extension = palloc0(MAX_EXTENSION_BYTES + 1);
	int start = length;

	while (
		start > 0 && length - start < MAX_EXTENSION_BYTES &&
		(ascii_is_letter(name[start - 1]) || ascii_is_digit(name[start - 1])))
		start--;
	for (int i = start; start > 0 && name[start - 1] == '.' && i < length; i++)
		extension[i - start] = (char) (name[i] | 0x20);
	return extension;
}

char *
file_extension(const char *name)
{
	int length = (int) strlen(name);
	char *outer = last_extension(name, length);

	for (size_t i = 0; i < lengthof(compressed_extensions); i++)
	{
		if (strcmp(outer, compressed_extensions[i]) == 0)
		{
			char *inner =
				last_extension(name, length - (int) strlen(outer) - 1);

			/* In sales.2024.gz the year says nothing of the content. */
			return ascii_is_letter(*inner) ? inner : outer;
		}
	}
	return outer;
}
