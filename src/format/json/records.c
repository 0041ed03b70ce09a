/*
 * records.c
 *		Finds the objects of a JSON file that are its rows.
 *
 * They follow one another, or fill an array.  A file that is one object, such
 * as a FeatureCollection or the answer of a web service, has them in the
 * longest array of objects that is in no other array.
 */
#include "postgres.h"

#include "format/json/keys.h"
#include "format/json/records.h"
#include "format/json/walk.h"
#include "profile/cell.h"

/* The arrays of objects in a document. */
typedef struct Survey
{
	StringInfoData path;
	int arrays;
	int64 most_objects;
	int64 token; /* of the array that has them */
	char *name;
} Survey;

static void
survey_array(JsonTokens *tokens, int depth, Survey *survey)
{
	int64 token = tokens->number;
	int64 objects = 0;

	for (bool first = true; json_walk_element(tokens, first); first = false)
	{
		objects += tokens->type == JSON_TOKEN_OBJECT_START;
		json_walk_value(tokens, depth + 1, NULL);
	}
	survey->arrays += objects > 0 && survey->arrays < 2;
	if (objects > survey->most_objects ||
		(survey->token == 0 && strcmp(survey->path.data, ".features") == 0))
	{
		survey->most_objects = objects;
		survey->token = token;
		survey->name =
			cell_excerpt(cell_of(survey->path.data + 1, survey->path.len - 1));
	}
}

static void
survey_object(JsonTokens *tokens, int depth, Survey *survey)
{
	StringInfo path = &survey->path;
	int length;

	json_walk_check_depth(tokens, depth + 1);
	appendStringInfoChar(path, '.');
	length = path->len;
	for (bool first = true; json_walk_member(
			 tokens, first, length < JSON_MAX_PATH_BYTES ? path : NULL);
		 first = false)
	{
		if (tokens->type == JSON_TOKEN_OBJECT_START)
			survey_object(tokens, depth + 1, survey);
		else if (tokens->type == JSON_TOKEN_ARRAY_START)
			survey_array(tokens, depth + 1, survey);
		else
			json_walk_value(tokens, depth + 1, NULL);
		path->data[path->len = length] = '\0';
	}
}

/* If the file is one object, says in the notes what is made of it. */
static int64
find_array(const FileInput *input, int encoding, FileNotes *notes)
{
	JsonTokens tokens;
	Survey survey = {0};
	bool alone = false;

	initStringInfo(&survey.path);
	json_tokens_start(&tokens, input, encoding);
	if (tokens.type == JSON_TOKEN_OBJECT_START)
	{
		survey_object(&tokens, 0, &survey);
		alone = tokens.type == JSON_TOKEN_END;
	}
	json_tokens_end(&tokens);

	if (!alone)
		return 0;
	if (survey.token == 0)
		file_note(
			notes, NOTE_WARNING,
			"the file is one object with no array of objects, and was read as one row");
	else if (survey.arrays > 1)
		file_note(
			notes, NOTE_WARNING,
			psprintf(
				"the file has several arrays of objects, and only the longest, \"%s\", was read",
				survey.name));
	else if (strcmp(survey.name, "features") != 0)
		file_note(
			notes, NOTE_NOTICE,
			psprintf("the rows are those of \"%s\", and the rest was left out",
					 survey.name));
	return survey.token;
}

/* Has the record "type": "Feature", a geometry and properties? */
static bool
is_feature(JsonTokens *tokens)
{
	static const char feature[] = "\"Feature\"";
	StringInfoData key;
	bool typed = false;
	bool has_geometry = false;
	bool has_properties = false;

	initStringInfo(&key);
	for (bool first = true; json_walk_member(tokens, first, &key);
		 first = false)
	{
		typed |= strcmp(key.data, "type") == 0 &&
				 strncmp(tokens->text, feature, strlen(feature)) == 0;
		has_geometry |= strcmp(key.data, "geometry") == 0;
		has_properties |= strcmp(key.data, "properties") == 0;
		json_walk_value(tokens, 1, NULL);
		resetStringInfo(&key);
	}
	return typed && has_geometry && has_properties;
}

JsonLayout
json_find_records(const FileInput *input, int encoding, bool lines,
				  FileNotes *notes)
{
	JsonLayout layout = {.encoding = encoding};
	JsonRecords records;

	if (!lines)
		layout.array_token = find_array(input, encoding, notes);
	json_records_start(&records, input, &layout);
	layout.features =
		json_records_next(&records) && is_feature(&records.tokens);
	json_tokens_end(&records.tokens);
	return layout;
}

void
json_records_start(JsonRecords *records, const FileInput *input,
				   const JsonLayout *layout)
{
	*records = (JsonRecords){.wrapped = layout->array_token > 0};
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

		if (tokens->type == JSON_TOKEN_OBJECT_START)
			return true;
		if (tokens->type != JSON_TOKEN_NULL)
			json_tokens_refuse(tokens, "an object");
		json_tokens_next(tokens);
	}
}
