/*
 * details.c
 *		What the catalog remembers of how a file was read.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "common/hashfn.h"
#include "utils/builtins.h"

#include "catalog/source/file/details.h"
#include "catalog/store/document.h"
#include "compat.h"
#include "file/encoding.h"
#include "format/format.h"

#define READER_MARK " reader "
#define VERSION_MARK READER_MARK CppAsString2(FORMAT_READER_VERSION) " "

/* A reading is stored as one number: its kind, and then these. */
#define KIND_MASK 0x0F
#define CONVENTION_SHIFT 4
#define CONVENTION_MASK 0x03
#define FROM_NUMBERS (1 << 6)
#define DROPS_FLAGS (1 << 7)
#define KEEPS_NA (1 << 8)
#define TYPE_SHIFT 9 /* its place among these */

static const Oid column_types[] = {TEXTOID,		 INT8OID, NUMERICOID, DATEOID,
								   TIMESTAMPOID, TIMEOID, BOOLOID,	  UUIDOID};

char *
details_state(const char *disk_state, const FileOptions *options)
{
	uint64 hash =
		hash_bytes_extended((const unsigned char *) &options->json->root,
							(int) (VARSIZE(options->json) - VARHDRSZ), 0);

	return psprintf("%s" VERSION_MARK "%llx", disk_state,
					(unsigned long long) hash);
}

bool
details_state_has(const char *state, const char *disk_state)
{
	size_t length = strlen(disk_state);

	return strncmp(state, disk_state, length) == 0 && state[length] == ' ';
}

bool
details_state_has_options(const char *state)
{
	return strstr(state, READER_MARK) != NULL;
}

bool
details_state_is_this_version(const char *state)
{
	return strstr(state, VERSION_MARK) != NULL;
}

static void
add_character(Document *details, const char *key, int character)
{
	if (character != OPTION_GUESS)
		document_add_text(details, key,
						  pstrdup((char[]){(char) character, '\0'}));
}

static void
add_line(Document *details, const char *key, int64 line)
{
	if (line != OPTION_GUESS)
		document_add_integer(details, key, line);
}

static void
add_notes(Document *details, const FileNotes *notes)
{
	static const FileNoteKind kinds[] = {NOTE_WARNING, NOTE_NOTICE};

	for (size_t i = 0; i < lengthof(kinds); i++)
	{
		document_open_array(details,
							kinds[i] == NOTE_WARNING ? "warnings" : "notices");
		for (const FileNote *note = notes->first; note != NULL;
			 note = note->next)
			if (note->kind == kinds[i])
				document_add_text(details, NULL, file_to_server(note->text));
		document_close_array(details);
	}
}

static void
add_readings(Document *details, const CellTable *cells)
{
	document_open_array(details, "readings");
	for (int i = 0; i < cells->column_count; i++)
	{
		const CellReading *reading = &cells->columns[i].reading;
		int type = 0;

		while (column_types[type] != cell_column_type(&cells->columns[i]))
			type++;
		document_add_integer(
			details, NULL,
			reading->kind | reading->convention << CONVENTION_SHIFT |
				reading->from_numbers * FROM_NUMBERS |
				reading->drops_flags * DROPS_FLAGS |
				reading->keeps_na * KEEPS_NA | type << TYPE_SHIFT);
	}
	document_close_array(details);
}

static void
add_key(Document *details, const FormatKey *key, const CellTable *cells)
{
	document_open_object(details, NULL);
	document_open_array(details, "columns");
	for (int i = 0; i < key->count; i++)
		document_add_text(
			details, NULL,
			file_to_server(cells->columns[key->columns[i]].name));
	document_close_array(details);
	if (key->kind == FORMAT_KEY_FOREIGN)
	{
		document_add_text(details, "target", key->target_part);
		document_open_array(details, "target_columns");
		for (int i = 0; i < key->count; i++)
			document_add_text(details, NULL,
							  file_to_server(key->target_columns[i]));
		document_close_array(details);
	}
	else
		document_add_bool(details, "primary", key->kind == FORMAT_KEY_PRIMARY);
	document_close_object(details);
}

static void
add_keys(Document *details, const FormatTable *table, const CellTable *cells)
{
	document_open_array(details, "keys");
	for (int i = 0; i < table->key_count; i++)
		if (table->keys[i].kind != FORMAT_KEY_FOREIGN &&
			table->keys[i].count > 1)
			add_key(details, &table->keys[i], cells);
	document_close_array(details);

	document_open_array(details, "references");
	for (int i = 0; i < table->key_count; i++)
		if (table->keys[i].kind == FORMAT_KEY_FOREIGN)
			add_key(details, &table->keys[i], cells);
	document_close_array(details);
}

static void
add_file(Document *details, const FormatTable *table, const CellTable *cells,
		 const FileOptions *options)
{
	document_open_object(details, "file");
	document_add_jsonb(details, "options", options->json);
	document_add_integer(details, "reader", FORMAT_READER_VERSION);
	document_add_text(details, "format", table->format);
	if (table->encoding != OPTION_GUESS)
		document_add_text(details, "encoding",
						  file_encoding_name(table->encoding));
	add_character(details, "delimiter", table->delimiter);
	add_character(details, "quote", table->quote);
	add_character(details, "escape", table->escape);
	add_line(details, "header_line", table->header_line);
	add_line(details, "first_line", table->first_line);
	add_readings(details, cells);
	if (table->key_count > 0)
		add_keys(details, table, cells);
	add_notes(details, &table->notes);
	document_close_object(details);
}

Jsonb *
details_write(const FormatTable *table, const CellTable *cells, int column,
			  const FileOptions *options, const char *container)
{
	Document *details = document_begin();

	if (table != NULL && column == 0)
		add_file(details, table, cells, options);
	if (table != NULL)
		add_notes(details, &cells->columns[column].notes);
	if (container != NULL)
		document_add_text(details, "in", container);
	return document_end(details);
}

FileOptions
details_read_options(Jsonb *details, int *encoding)
{
	Jsonb *file = stored_object(stored_member(details, "file"));
	const char *name = stored_string(stored_member(file, "encoding"));
	FileOptions options =
		file_options_from_json(stored_object(stored_member(file, "options")));

	*encoding = name != NULL ? file_encoding_by_name(name) : OPTION_GUESS;
	return options;
}

StoredColumn *
details_read_columns(Jsonb *details, int count)
{
	JsonbValue *list = stored_member(
		stored_object(stored_member(details, "file")), "readings");
	StoredColumn *columns = palloc(count * sizeof(StoredColumn));

	if (list == NULL || list->type != jbvBinary ||
		!JsonContainerIsArray(list->val.binary.data) ||
		(int) JsonContainerSize(list->val.binary.data) != count)
		return NULL;
	for (int i = 0; i < count; i++)
	{
		int bits;

		if (!stored_integer(
				getIthJsonbValueFromContainer(list->val.binary.data, i),
				&bits) ||
			(uint32) bits >> TYPE_SHIFT >= lengthof(column_types) ||
			(bits & KIND_MASK) == CELL_CODE)
			return NULL;
		columns[i].type = column_types[bits >> TYPE_SHIFT];
		columns[i].reading = (CellReading){
			.kind = bits & KIND_MASK,
			.convention = bits >> CONVENTION_SHIFT & CONVENTION_MASK,
			.from_numbers = bits & FROM_NUMBERS,
			.drops_flags = bits & DROPS_FLAGS,
			.keeps_na = bits & KEEPS_NA};
	}
	return columns;
}
