/*
 * walk.c
 *		JSON's grammar, as steps through its tokens.
 */
#include "postgres.h"

#include "format/json/walk.h"
#include "format/table.h"

#define MAX_DEPTH 100

static void
pass(JsonTokens *tokens, StringInfo copy)
{
	if (copy != NULL && copy->len <= FORMAT_MAX_ROW_BYTES)
		appendBinaryStringInfo(copy, tokens->text, tokens->length);
	json_tokens_next(tokens);
}

/* Passes an opening bracket, a comma or, for false, the closing bracket. */
static bool
pass_separator(JsonTokens *tokens, bool first, JsonTokenType closing,
			   StringInfo copy)
{
	if (first || tokens->type == JSON_TOKEN_COMMA)
		pass(tokens, copy);
	else if (tokens->type != closing)
		json_tokens_refuse(tokens, closing == JSON_TOKEN_ARRAY_END
									   ? "\",\" or \"]\""
									   : "\",\" or \"}\"");

	/* People leave a comma after the last item. */
	if (tokens->type != closing)
		return true;
	pass(tokens, copy);
	return false;
}

static void
pass_key(JsonTokens *tokens, StringInfo key, StringInfo copy)
{
	if (tokens->type != JSON_TOKEN_STRING)
		json_tokens_refuse(tokens, "a key in double quotes");
	if (key != NULL)
		json_tokens_append_string(tokens, key);
	pass(tokens, copy);
	if (tokens->type != JSON_TOKEN_COLON)
		json_tokens_refuse(tokens, "\":\"");
	pass(tokens, copy);
}

bool
json_walk_member(JsonTokens *tokens, bool first, StringInfo key)
{
	if (!pass_separator(tokens, first, JSON_TOKEN_OBJECT_END, NULL))
		return false;
	pass_key(tokens, key, NULL);
	return true;
}

bool
json_walk_element(JsonTokens *tokens, bool first)
{
	return pass_separator(tokens, first, JSON_TOKEN_ARRAY_END, NULL);
}

void
json_walk_check_depth(const JsonTokens *tokens, int depth)
{
	if (depth > MAX_DEPTH)
		ereport(
			ERROR,
			(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			 errmsg(
				 "JSON at line %lld is nested deeper than the limit of %d levels",
				 (long long) json_tokens_line(tokens), MAX_DEPTH)));
}

void
json_walk_value(JsonTokens *tokens, int depth, StringInfo copy)
{
	bool is_object = tokens->type == JSON_TOKEN_OBJECT_START;
	JsonTokenType closing =
		is_object ? JSON_TOKEN_OBJECT_END : JSON_TOKEN_ARRAY_END;

	switch (tokens->type)
	{
		case JSON_TOKEN_OBJECT_START:
		case JSON_TOKEN_ARRAY_START:
			json_walk_check_depth(tokens, depth + 1);
			for (bool first = true;
				 pass_separator(tokens, first, closing, copy); first = false)
			{
				if (is_object)
					pass_key(tokens, NULL, copy);
				json_walk_value(tokens, depth + 1, copy);
			}
			break;
		case JSON_TOKEN_STRING:
		case JSON_TOKEN_NUMBER:
		case JSON_TOKEN_TRUE:
		case JSON_TOKEN_FALSE:
		case JSON_TOKEN_NULL:
			pass(tokens, copy);
			break;
		default:
			json_tokens_refuse(tokens, "a value");
	}
}
