/*
 * tokens.c
 *		A JSON file as a stream of tokens.
 *
 * PostgreSQL's parser wants the whole document in memory, so only its lexer is
 * used, on a window that moves.  Strings are unescaped here: the lexer would
 * give \u00E9 in the database's encoding, and refuse \u0000.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"

#include "compat.h"
#include "file/convert.h"
#include "format/escape.h"
#include "format/json/tokens.h"
#include "format/table.h"

/* A token that ends this near the window's end may have been cut short. */
#define MARGIN_BYTES 8

static const UnitEscape unit_escape = {"\\u", ""};

/* Drops the window's first bytes, and adds at least as many as remain. */
static void
move_window(JsonTokens *tokens, int dropped)
{
	StringInfo window = &tokens->window;
	int kept = window->len - dropped;

	if (kept > FORMAT_MAX_ROW_BYTES + MARGIN_BYTES)
		ereport(ERROR,
				(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				 errmsg("value at line %lld is longer than the limit of %d MB",
						(long long) tokens->lines_before + 1,
						FORMAT_MAX_ROW_BYTES / MEGABYTE)));
	memmove(window->data, window->data + dropped, kept + 1);
	window->len = kept;
	while (!tokens->exhausted && window->len <= 2 * kept)
		tokens->exhausted = !file_decode_more(tokens->decoder, window);

	if (tokens->lexer != NULL)
		pfree(tokens->lexer);
	tokens->lexer = compat_json_lexer(window->data, window->len);
}

static bool
is_word(const JsonTokens *tokens, const char *word)
{
	return tokens->length == (int) strlen(word) &&
		   memcmp(tokens->text, word, tokens->length) == 0;
}

/*
 * Passes what an invalid token starts, if that has no meaning: the mark before
 * a record, or a comment or a code fence to the end of its line.
 */
static bool
pass_aside(JsonLexContext *lexer)
{
	const char *text = lexer->token_start;

	if (*text != '#' && strncmp(text, "//", 2) != 0 &&
		strncmp(text, "```", 3) != 0)
		return *text == JSON_RECORD_SEPARATOR;
	lexer->token_terminator = lexer->token_start + strcspn(text, "\r\n");
	return true;
}

void
json_tokens_next(JsonTokens *tokens)
{
	StringInfo window = &tokens->window;
	JsonParseErrorType error;
	JsonLexContext *lexer;

	for (;;)
	{
		int resume = (int) (tokens->lexer->token_terminator - window->data);
		int line = tokens->lexer->line_number;
		bool is_aside;

		lexer = tokens->lexer;
		error = json_lex(lexer);
		is_aside = unlikely(error == JSON_INVALID_TOKEN) && pass_aside(lexer);
		if (unlikely(window->data + window->len - lexer->token_terminator <=
					 MARGIN_BYTES) &&
			!tokens->exhausted)
		{
			tokens->lines_before += line - 1;
			move_window(tokens, resume);
		}
		else if (!is_aside)
			break;
	}

	tokens->number++;
	tokens->type = lexer->token_type;
	tokens->text =
		(char *) (lexer->token_start != NULL ? lexer->token_start
											 : lexer->token_terminator);
	tokens->length = (int) (lexer->token_terminator - tokens->text);
	if (likely(error == JSON_SUCCESS))
		return;

	/* Python writes these. */
	if (is_word(tokens, "NaN"))
		tokens->type = JSON_TOKEN_NULL;
	else if (is_word(tokens, "Infinity") || is_word(tokens, "-Infinity"))
		tokens->type = JSON_TOKEN_NUMBER;
	else
		tokens->type = JSON_TOKEN_INVALID;
}

void
json_tokens_start(JsonTokens *tokens, const FileInput *input, int encoding)
{
	*tokens = (JsonTokens){0};
	initStringInfo(&tokens->window);
	tokens->decoder = file_decoder_start(input, encoding);
	move_window(tokens, 0);
	json_tokens_next(tokens);
}

void
json_tokens_end(JsonTokens *tokens)
{
	file_decoder_end(tokens->decoder);
	pfree(tokens->window.data);
	pfree(tokens->lexer);
}

int64
json_tokens_line(const JsonTokens *tokens)
{
	return tokens->lines_before + tokens->lexer->line_number;
}

/* The lexer has checked the escapes. */
void
json_tokens_append_string(const JsonTokens *tokens, StringInfo out)
{
	static const char letters[] = "bfnrt";
	const char *next = tokens->text + 1;
	const char *end = tokens->text + tokens->length - 1;

	const char *escape;

	while ((escape = memchr(next, '\\', end - next)) != NULL)
	{
		const char *letter = strchr(letters, escape[1]);
		int length;

		appendBinaryStringInfo(out, next, (int) (escape - next));
		length = escape_append_unit(out, escape, &unit_escape);
		if (length == 0)
			appendStringInfoChar(out, *(letter != NULL
											? &"\b\f\n\r\t"[letter - letters]
											: &escape[1]));
		next = escape + Max(length, 2);
	}
	appendBinaryStringInfo(out, next, (int) (end - next));
}

void
json_tokens_refuse(const JsonTokens *tokens, const char *expected)
{
	const char *found = "the end of the file";

	if (tokens->type != JSON_TOKEN_END)
	{
		char *text = cell_excerpt(
			cell_of(tokens->text, (int) strcspn(tokens->text, "\r\n")));

		found = file_to_server(text);
	}
	ereport(
		ERROR,
		(errcode(ERRCODE_BAD_COPY_FILE_FORMAT),
		 errmsg("JSON at line %lld: expected %s, but found %s",
				(long long) json_tokens_line(tokens), expected, found),
		 errhint(
			 "The file must hold an array of objects, or one object after another.")));
}
