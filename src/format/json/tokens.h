/*
 * tokens.h
 *		A JSON file as a stream of tokens.
 */
#ifndef LSHENSEMBLE_FORMAT_JSON_TOKENS_H
#define LSHENSEMBLE_FORMAT_JSON_TOKENS_H

#include "common/jsonapi.h"

#include "file/decoder.h"

/* RFC 7464 and RFC 8142 put this before each record. */
#define JSON_RECORD_SEPARATOR '\x1E'

typedef struct JsonTokens
{
	/* The current token.  Its text is good until the next. */
	JsonTokenType type;
	char *text;
	int length;
	int64 number; /* tokens so far */

	FileDecoder *decoder;
	StringInfoData window;
	bool exhausted; /* the window reaches the end of the file */
	int64 lines_before;
	JsonLexContext *lexer;
} JsonTokens;

/* Stops at the first token. */
extern void json_tokens_start(JsonTokens *tokens, const FileInput *input,
							  int encoding);
extern void json_tokens_next(JsonTokens *tokens);
extern void json_tokens_end(JsonTokens *tokens);
extern int64 json_tokens_line(const JsonTokens *tokens);

/* Appends what the current token, a string, stands for. */
extern void json_tokens_append_string(const JsonTokens *tokens,
									  StringInfo out);

/* Raises an error that says what stands where `expected` should. */
extern void json_tokens_refuse(const JsonTokens *tokens, const char *expected);

#endif /* LSHENSEMBLE_FORMAT_JSON_TOKENS_H */
