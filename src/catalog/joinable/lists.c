/*
 * lists.c
 *		The lists of columns that may hold a source's list, and have no
 *		signature in the catalog.
 */
#include "postgres.h"

#include "catalog/joinable/holders.h"
#include "catalog/joinable/lists.h"
#include "catalog/joinable/match.h"
#include "catalog/search/rows.h"
#include "file/encoding.h"

typedef struct ListSearch
{
	const SourceKey *key;
	HitHandler handler;
	void *state;
	int unreadable;
} ListSearch;

typedef struct ListJob
{
	Catalog *catalog;
	const Source *holder;
	List *names;
	const Entry *list;
} ListJob;

static void
sketch_columns(void *state)
{
	ListJob *job = state;

	job->list = source_columns(job->catalog, job->holder, job->names, true);
}

static void
try_match(ListSearch *search, const Source *holder, const Match *match)
{
	const SourceKey *key = search->key;
	const Entry *columns[INDEX_MAX_KEYS];
	ListJob job = {.catalog = key->catalog, .holder = holder};
	ErrorData *error;

	if (match->prospects[FORM_EXACT].most == 0 || match->is_unseen ||
		!match_columns(key, match, holder, columns))
		return;
	if (entry_unreadable(columns[0]) != NULL)
	{
		search->unreadable++;
		return;
	}
	for (int i = 0; i < key->part_count; i++)
		job.names =
			lappend(job.names, unconstify(char *, columns[i]->column_name));
	if ((error = query_attempt(sketch_columns, &job, ATTEMPT_READ)) != NULL)
		ereport(WARNING, (errmsg("%s", file_for_client(psprintf(
										   "could not read %s: %s",
										   holder->name, error->message)))));
	else if (job.list->id == 0 && job.list->signature != 0)
		search->handler(job.list, search->state);
}

static void
take_holder(const Source *holder, void *state)
{
	ListSearch *search = state;
	ListCell *cell;

	if (OidIsValid(holder->relation) &&
		OidIsValid(search->key->source->relation))
		return;
	foreach(cell, matches_find(search->key, holder))
		try_match(search, holder, lfirst(cell));
}

static bool
has_files(const Catalog *catalog)
{
	CatalogQuery query = {
		.sql = psprintf("SELECT true FROM %s WHERE relation IS NULL LIMIT 1",
						catalog->name),
		.flags = QUERY_LOOKUP};
	Datum found;

	return query_value(&query, &found);
}

void
unstored_lists_find(Catalog *catalog, const Source *source, const Entry *list,
					double threshold, HitHandler handler, void *state)
{
	ListSearch search = {.handler = handler, .state = state};
	List *names = NIL;
	SourceKey *key;

	if (!has_files(catalog))
		return;
	for (int i = 0; i < list->part_count; i++)
		names = lappend(names, unconstify(char *, list->part_names[i]));
	search.key = key = key_create(catalog, source, names, threshold);
	if (key_read(key))
		holders_find(key, false, take_holder, &search);
	key_end(key);
	if (search.unreadable > 0)
		ereport(
			NOTICE,
			(errmsg_plural(
				 "%d list of columns is left out, because its file cannot be read",
				 "%d lists of columns are left out, because their files cannot be read",
				 search.unreadable, search.unreadable),
			 errhint("joinable_tables() estimates them, and says why.")));
}
