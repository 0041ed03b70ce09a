/*
 * records.c
 *		Finds the records of a JSON file that are its rows.
 *
 * They follow one another, or fill an array.  A file that is one object, such
 * as a FeatureCollection or the answer of a web service, has them in one of
 * its arrays.  Another of those often describes the columns, and may be
 * longer.
 */
#include "postgres.h"

#include "format/json/records.h"
#include "format/json/walk.h"
#include "format/memory.h"
#include "format/table.h"

/* The keys of an array that describes columns, and of a name within it. */
static const char *const description_keys[] = {"fields", "columns"};
static const char *const name_keys[] = {"name", "id"};

/* An array that is in no other. */
typedef struct FoundArray
{
	int64 token; /* 0 if there is none */
	char *path;
	int64 records;
	int depth;
	int64 width; /* of its first record, if those are arrays */
} FoundArray;

/* The longest array of each sort in a document. */
typedef struct JsonOutline
{
	StringInfoData path;
	int tables; /* arrays of records, but for descriptions; up to two */
	FoundArray features;
	FoundArray objects;
	FoundArray arrays;
	FoundArray description;
	char **names; /* that the description gives */
	int name_count;
} JsonOutline;

static char *
take_string(JsonTokens *tokens)
{
	StringInfoData text;
	char *copy;

	initStringInfo(&text);
	json_tokens_append_string(tokens, &text);
	copy = pstrdup(text.data);
	pfree(text.data);
	return copy;
}

/* Passes a column's description: its name, or an object that has it. */
static char *
read_name(JsonTokens *tokens, int depth, StringInfo key)
{
	size_t best = lengthof(name_keys);
	char *name = NULL;

	if (tokens->type != JSON_TOKEN_OBJECT_START)
	{
		if (tokens->type == JSON_TOKEN_STRING)
			name = take_string(tokens);
		json_walk_value(tokens, depth, NULL);
		return name;
	}
	for (bool first = true;
		 resetStringInfo(key), json_walk_member(tokens, first, key);
		 first = false)
	{
		for (size_t i = 0; i < best && tokens->type == JSON_TOKEN_STRING; i++)
		{
			if (strcmp(key->data, name_keys[i]) == 0)
			{
				name = take_string(tokens);
				best = i;
			}
		}
		json_walk_value(tokens, depth + 1, NULL);
	}
	return name;
}

static void
keep_longer(const JsonOutline *outline, FoundArray *kept, FoundArray found)
{
	if (kept->token != 0 && kept->records >= found.records)
		return;
	*kept = found;
	kept->path =
		cell_excerpt(cell_of(outline->path.data + 1, outline->path.len - 1));
}

static void
visit_description(JsonTokens *tokens, int depth, JsonOutline *outline)
{
	FoundArray found = {.token = tokens->number};
	char **names = NULL;
	int count = 0;
	StringInfoData key;

	initStringInfo(&key);
	for (bool first = true; json_walk_element(tokens, first); first = false)
	{
		found.records += tokens->type == JSON_TOKEN_OBJECT_START;
		if (count == FORMAT_MAX_COLUMNS)
		{
			json_walk_value(tokens, depth + 1, NULL);
			continue;
		}
		names = format_grow(names, count, sizeof(char *));
		names[count++] = read_name(tokens, depth + 1, &key);
	}
	pfree(key.data);
	if (found.records > 0)
		keep_longer(outline, &outline->description, found);
	if (count <= outline->name_count)
		return;
	outline->names = names;
	outline->name_count = count;
}

static int64
count_elements(JsonTokens *tokens, int depth)
{
	int64 count = 0;

	for (; json_walk_element(tokens, count == 0); count++)
		json_walk_value(tokens, depth + 1, NULL);
	return count;
}

static void
visit_array(JsonTokens *tokens, int depth, JsonOutline *outline)
{
	FoundArray objects = {.token = tokens->number, .depth = depth};
	FoundArray arrays = objects;
	bool empty = true;

	for (; json_walk_element(tokens, empty); empty = false)
	{
		objects.records += tokens->type == JSON_TOKEN_OBJECT_START;
		if (tokens->type == JSON_TOKEN_ARRAY_START && arrays.records++ == 0)
			arrays.width = count_elements(tokens, depth + 1);
		else
			json_walk_value(tokens, depth + 1, NULL);
	}
	outline->tables +=
		objects.records + arrays.records > 0 && outline->tables < 2;
	if (strcmp(outline->path.data, ".features") == 0 &&
		(empty || objects.records > 0))
		keep_longer(outline, &outline->features, objects);
	if (objects.records > 0)
		keep_longer(outline, &outline->objects, objects);
	else if (arrays.records > 0)
		keep_longer(outline, &outline->arrays, arrays);
}

static void
visit_object(JsonTokens *tokens, int depth, JsonOutline *outline)
{
	StringInfo path = &outline->path;
	int length;

	json_walk_check_depth(tokens, depth + 1);
	appendStringInfoChar(path, '.');
	length = path->len;
	for (bool first = true; json_walk_member(
			 tokens, first, length < JSON_MAX_PATH_BYTES ? path : NULL);
		 first = false)
	{
		if (tokens->type == JSON_TOKEN_OBJECT_START)
			visit_object(tokens, depth + 1, outline);
		else if (tokens->type != JSON_TOKEN_ARRAY_START)
			json_walk_value(tokens, depth + 1, NULL);
		else if (cell_is_among(path->data + length, description_keys,
							   lengthof(description_keys)))
			visit_description(tokens, depth + 1, outline);
		else
			visit_array(tokens, depth + 1, outline);
		path->data[path->len = length] = '\0';
	}
}

/* False if the file is anything but one object. */
static bool
read_outline(const FileInput *input, int encoding, JsonOutline *outline)
{
	JsonTokens tokens;
	bool alone = false;

	initStringInfo(&outline->path);
	json_tokens_start(&tokens, input, encoding);
	if (tokens.type == JSON_TOKEN_OBJECT_START)
	{
		visit_object(&tokens, 0, outline);
		alone = tokens.type == JSON_TOKEN_END;
	}
	json_tokens_end(&tokens);
	return alone;
}

/* What describes a table may have longer arrays than it, but deeper down. */
static bool
has_rows_of_values(const JsonOutline *outline)
{
	const FoundArray *arrays = &outline->arrays;

	return outline->name_count > 0 && arrays->width == outline->name_count &&
		   (arrays->records > outline->objects.records ||
			arrays->depth < outline->objects.depth);
}

/* Says in the notes what is made of a file that is one object. */
static void
choose_array(const JsonOutline *outline, JsonLayout *layout, FileNotes *notes)
{
	const FoundArray *chosen = outline->objects.token != 0
								   ? &outline->objects
								   : &outline->description;
	bool sure = outline->tables <= (chosen == &outline->objects);

	if (outline->features.token != 0 &&
		(outline->features.records > 0 || outline->objects.token == 0))
		chosen = &outline->features;
	else if (has_rows_of_values(outline))
	{
		chosen = &outline->arrays;
		*layout = (JsonLayout){.encoding = layout->encoding,
							   .kind = RECORD_ARRAY,
							   .names = outline->names,
							   .name_count = outline->name_count};
		sure = true;
	}

	layout->array_token = chosen->token;
	if (chosen->token == 0)
		file_note(
			notes, NOTE_WARNING,
			"the file is one object with no array of objects, and was read as one row");
	else if (!sure)
		file_note(
			notes, NOTE_WARNING,
			psprintf(
				"the file has several arrays of records, and only \"%s\" was read",
				chosen->path));
	else if (chosen != &outline->features || outline->description.token != 0)
		file_note(
			notes, NOTE_NOTICE,
			psprintf("the rows are those of \"%s\", and the rest was left out",
					 chosen->path));
}

/*
 * GeoJSON's records have "type": "Feature", a geometry and properties.  Esri's
 * have attributes, and at most their shapes besides.
 */
static JsonRecordKind
kind_of_object(JsonTokens *tokens)
{
	static const char feature[] = "\"Feature\"";
	StringInfoData key;
	bool typed = false;
	bool has_geometry = false;
	bool has_properties = false;
	bool has_attributes = false;
	bool has_others = false;

	initStringInfo(&key);
	for (bool first = true; json_walk_member(tokens, first, &key);
		 first = false)
	{
		typed |= strcmp(key.data, "type") == 0 &&
				 strncmp(tokens->text, feature, strlen(feature)) == 0;
		has_properties |= strcmp(key.data, "properties") == 0;
		if (strcmp(key.data, "geometry") == 0)
			has_geometry = true;
		else if (strcmp(key.data, "attributes") == 0)
			has_attributes = tokens->type == JSON_TOKEN_OBJECT_START;
		else
			has_others |= strcmp(key.data, "centroid") != 0;
		json_walk_value(tokens, 1, NULL);
		resetStringInfo(&key);
	}
	return typed && has_geometry && has_properties ? RECORD_GEOJSON
		   : has_attributes && !has_others		   ? RECORD_ESRI
												   : RECORD_OBJECT;
}

JsonLayout
json_find_records(const FileInput *input, int encoding, bool lines,
				  FileNotes *notes)
{
	JsonLayout layout = {.encoding = encoding};
	JsonOutline outline = {0};
	JsonRecords records;

	if (!lines && read_outline(input, encoding, &outline))
		choose_array(&outline, &layout, notes);
	if (layout.kind == RECORD_ARRAY)
		return layout;

	json_records_start(&records, input, &layout);
	if (json_records_next(&records))
		layout.kind = kind_of_object(&records.tokens);
	json_tokens_end(&records.tokens);
	if (layout.kind == RECORD_ESRI &&
		(layout.array_token == 0 ||
		 layout.array_token != outline.features.token))
		layout.kind = RECORD_OBJECT;
	return layout;
}

void
json_records_start(JsonRecords *records, const FileInput *input,
				   const JsonLayout *layout)
{
	*records = (JsonRecords){.wrapped = layout->array_token > 0,
							 .opening = layout->kind == RECORD_ARRAY
											? JSON_TOKEN_ARRAY_START
											: JSON_TOKEN_OBJECT_START};
	json_tokens_start(&records->tokens, input, layout->encoding);
	while (records->tokens.number < layout->array_token)
		json_tokens_next(&records->tokens);
}

bool
json_records_next(JsonRecords *records)
{
	JsonTokens *tokens = &records->tokens;

	for (;;)
	{
		if (records->in_array || tokens->type == JSON_TOKEN_ARRAY_START)
		{
			records->in_array = json_walk_element(tokens, !records->in_array);
			if (!records->in_array && records->wrapped)
				return false;
			if (!records->in_array)
				continue;
		}
		else if (tokens->type == JSON_TOKEN_END)
			return false;

		if (tokens->type == records->opening)
			return true;
		if (tokens->type != JSON_TOKEN_NULL)
			json_tokens_refuse(tokens,
							   records->opening == JSON_TOKEN_ARRAY_START
								   ? "an array"
								   : "an object");
		json_tokens_next(tokens);
	}
}
