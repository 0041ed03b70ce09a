/*
 * details.c
 *		What the catalog remembers of how a file was read.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "common/hashfn.h"
#include "utils/builtins.h"
#include "utils/json.h"

#include "catalog/source/file/details.h"
#include "catalog/source/file/jsonb.h"
#include "file/encoding.h"
#include "format/format.h"

#define VERSION_MARK " reader " CppAsString2(FORMAT_READER_VERSION) " "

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
	uint64 hash = hash_bytes_extended((const unsigned char *) options->json,
									  (int) strlen(options->json), 0);

	return psprintf("%s" VERSION_MARK "%llx", disk_state,
					(unsigned long long) hash);
}

/* Release 1.0's states start in the same way. */
bool
details_state_has(const char *state, const char *disk_state)
{
	size_t length = strlen(disk_state);

	return strncmp(state, disk_state, length) == 0 && state[length] == ' ';
}

bool
details_state_is_this_version(const char *state)
{
	return strstr(state, VERSION_MARK) != NULL;
}

static void
append_key(StringInfo json, const char *key)
{
	appendStringInfo(
		json, "%s\"%s\": ", json->data[json->len - 1] == '{' ? "" : ", ", key);
}

static void
append_string(StringInfo json, const char *key, const char *value)
{
	append_key(json, key);
	escape_json(json, value);
}

static void
append_character(StringInfo json, const char *key, int character)
{
	if (character != OPTION_GUESS)
		append_string(json, key, (char[]){(char) character, '\0'});
}

static void
append_integer(StringInfo json, const char *key, int64 value)
{
	if (value == OPTION_GUESS)
		return;
	append_key(json, key);
	appendStringInfo(json, INT64_FORMAT, value);
}

static void
append_notes(StringInfo json, const char *key, const FileNotes *notes,
			 FileNoteKind kind)
{
	int count = 0;

	append_key(json, key);
	appendStringInfoChar(json, '[');
	for (const FileNote *note = notes->first; note != NULL; note = note->next)
	{
		if (note->kind != kind)
			continue;
		appendStringInfoString(json, count++ > 0 ? ", " : "");
		escape_json(json, file_to_server(note->text));
	}
	appendStringInfoChar(json, ']');
}

static void
append_readings(StringInfo json, const CellTable *cells)
{
	append_key(json, "readings");
	appendStringInfoChar(json, '[');
	for (int i = 0; i < cells->column_count; i++)
	{
		const CellReading *reading = &cells->columns[i].reading;
		int type = 0;

		while (column_types[type] != cell_column_type(&cells->columns[i]))
			type++;
		appendStringInfo(
			json, "%s%d", i > 0 ? ", " : "",
			reading->kind | reading->convention << CONVENTION_SHIFT |
				reading->from_numbers * FROM_NUMBERS |
				reading->drops_flags * DROPS_FLAGS |
				reading->keeps_na * KEEPS_NA | type << TYPE_SHIFT);
	}
	appendStringInfoChar(json, ']');
}

static void
append_file(StringInfo json, const FormatTable *table, const CellTable *cells,
			const FileOptions *options)
{
	append_key(json, "file");
	appendStringInfo(json, "{\"options\": %s", options->json);
	if (options->format.csv_only)
		appendStringInfoString(json, ", \"csv_only\": true");
	append_integer(json, "reader", FORMAT_READER_VERSION);
	append_string(json, "format", table->format);
	if (table->encoding != OPTION_GUESS)
		append_string(json, "encoding", file_encoding_name(table->encoding));
	append_character(json, "delimiter", table->delimiter);
	append_character(json, "quote", table->quote);
	append_character(json, "escape", table->escape);
	append_integer(json, "header_line", table->header_line);
	append_integer(json, "first_line", table->first_line);
	append_readings(json, cells);
	append_notes(json, "warnings", &table->notes, NOTE_WARNING);
	append_notes(json, "notices", &table->notes, NOTE_NOTICE);
	appendStringInfoChar(json, '}');
}

Jsonb *
details_write(const FormatTable *table, const CellTable *cells, int column,
			  const FileOptions *options, const char *container)
{
	StringInfoData json;
	Jsonb *details;

	initStringInfo(&json);
	appendStringInfoChar(&json, '{');
	if (table != NULL && column == 0)
		append_file(&json, table, cells, options);
	if (table != NULL)
	{
		append_notes(&json, "warnings", &cells->columns[column].notes,
					 NOTE_WARNING);
		append_notes(&json, "notices", &cells->columns[column].notes,
					 NOTE_NOTICE);
	}
	if (container != NULL)
		append_string(&json, "in", container);
	appendStringInfoChar(&json, '}');
	details = DatumGetJsonbP(
		DirectFunctionCall1(jsonb_in, CStringGetDatum(json.data)));
	pfree(json.data);
	return details;
}

FileOptions
details_read_options(Jsonb *details, int *encoding)
{
	Jsonb *file = stored_object(stored_member(details, "file"));
	const char *name = stored_string(stored_member(file, "encoding"));
	FileOptions options =
		file_options_from_json(stored_object(stored_member(file, "options")));

	options.format.csv_only = stored_member(file, "csv_only") != NULL;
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
