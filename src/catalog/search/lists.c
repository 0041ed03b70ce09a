/*
 * lists.c
 *		The lists of columns that may hold a source's list, and have no
 *		signature in the catalog.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "catalog/search/targets.h"
#include "catalog/search/lists.h"
#include "catalog/search/choices.h"
#include "catalog/source/list.h"
#include "catalog/source/scope.h"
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
	const Source *target;
	List *names;
	const Entry *list;
} ListJob;

static void
sketch_columns(void *state)
{
	ListJob *job = state;

	job->list = source_columns(job->catalog, job->target, job->names, true);
}

static void
try_choice(ListSearch *search, const Source *target,
		   const ColumnChoice *choice)
{
	const SourceKey *key = search->key;
	const Entry *columns[INDEX_MAX_KEYS];
	ListJob job = {.catalog = key->catalog, .target = target};
	ErrorData *error;

	if (choice->prospects[FORM_EXACT].most == 0 || choice->is_unseen ||
		!choice_columns(key, choice, target, columns))
		return;
	if (entry_obstacle(columns[0]) != NULL)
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
										   target->name, error->message)))));
	else if (job.list->id == 0 && job.list->signature != 0)
		search->handler(job.list, search->state);
}

static void
try_target(ListSearch *search, const Source *target)
{
	ListCell *cell;

	if (target->columns == NIL ||
		!(((const SketchedColumn *) linitial(target->columns))
			  ->entry->facts.is_untyped ||
		  search->key->whole->facts.is_untyped))
		return;
	foreach(cell, choices_find(search->key, target, NULL))
		try_choice(search, target, lfirst(cell));
}

static void
try_targets(ListSearch *search)
{
	Targets *targets = targets_begin(search->key, &(TableSearch){0});
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "lshensemble target", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);

	while (targets_bound(targets) >= 0)
	{
		const Source *target = targets_next(targets);

		if (target != NULL)
			try_target(search, target);
		MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

void
unstored_lists_find(Catalog *catalog, const Source *source, const Entry *list,
					double threshold, HitHandler handler, void *state)
{
	ListSearch search = {.handler = handler, .state = state};
	List *names = NIL;
	SourceKey *key;

	if (!catalog_has_untyped(catalog))
		return;
	for (int i = 0; i < list->part_count; i++)
		names = lappend(names, unconstify(char *, list->part_names[i]));
	search.key = key = key_create(catalog, source, names, threshold);
	if (key_read(key))
		try_targets(&search);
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
