/*
 * about.c
 *		Whether the names of a table and its columns have some words.
 *
 * Words are folded, and then stemmed by default_text_search_config.  Its
 * parser would take a path or co2_per_capita for one word, so they are
 * split here.
 */
#include "postgres.h"

#include <utf8proc.h>

#include "mb/pg_wchar.h"
#include "nodes/value.h"
#include "tsearch/ts_cache.h"
#include "tsearch/ts_utils.h"
#include "utils/builtins.h"

#include "catalog/search/about.h"
#include "compat.h"
#include "profile/fold.h"
#include "type/scalar.h"

/* Anything longer is no word, and text search would complain of it. */
#define MAX_WORD_BYTES 100

typedef struct Stems
{
	List *telling;
	List *common; /* the stop words, as they are */
} Stems;

static void
add_word(Stems *stems, StringInfo folded)
{
	ParsedText parsed = {.words = palloc(2 * sizeof(ParsedWord)),
						 .lenwords = 2};
	char *word;

	if (folded->len > 0 && folded->len <= MAX_WORD_BYTES)
	{
		word = text_to_cstring(scalar_from_utf8(folded));
		parsetext(getTSCurrentConfig(true), &parsed, word, (int) strlen(word));
		for (int i = 0; i < parsed.curwords; i++)
			stems->telling = lappend(
				stems->telling, makeString(pnstrdup(parsed.words[i].word,
													parsed.words[i].len)));
		if (parsed.curwords == 0)
			stems->common = lappend(stems->common, makeString(word));
	}
	resetStringInfo(folded);
}

/* A word ends at what folding drops, and in camel case before a capital. */
static void
add_words(Stems *stems, const char *name)
{
	const char *utf8 = pg_server_to_any(
		name, (int) strlen(name),
		GetDatabaseEncoding() == PG_SQL_ASCII ? PG_SQL_ASCII : PG_UTF8);
	StringInfo folded = makeStringInfo();
	utf8proc_category_t last = UTF8PROC_CATEGORY_CN;

	while (*utf8 != '\0')
	{
		utf8proc_int32_t character = 0;
		int bytes = (int) utf8proc_iterate((const utf8proc_uint8_t *) utf8, -1,
										   &character);
		utf8proc_category_t category =
			bytes > 0 ? utf8proc_category(character) : UTF8PROC_CATEGORY_LO;

		CHECK_FOR_INTERRUPTS();
		if (category > UTF8PROC_CATEGORY_NO ||
			(category == UTF8PROC_CATEGORY_LU && last == UTF8PROC_CATEGORY_LL))
			add_word(stems, folded);
		profile_fold(folded, utf8, Max(bytes, 1));
		utf8 += Max(bytes, 1);
		last = category;
	}
	add_word(stems, folded);
}

List *
about_words(const char *text)
{
	Stems stems = {0};

	if (text != NULL)
		add_words(&stems, text);
	return list_union(NIL,
					  stems.telling != NIL ? stems.telling : stems.common);
}

double
about_share(List *words, const Source *source)
{
	Stems stems = {0};
	ListCell *cell;

	if (words == NIL)
		return 1;
	add_words(&stems, source->name);
	foreach(cell, source->columns)
	{
		const SketchedColumn *column = lfirst(cell);

		if (column->status != ENTRY_HIDDEN)
			add_words(&stems, column->entry->column_name);
	}
	return (double) list_length(list_intersection(
			   words, list_concat(stems.telling, stems.common))) /
		   list_length(words);
}
