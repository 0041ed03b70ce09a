/*
 * plan.c
 *		Compares some directories and files with the catalog's rows from them.
 */
#include "postgres.h"

#include "lib/qunique.h"
#include "miscadmin.h"

#include "catalog/source/file/details.h"
#include "catalog/source/file/plan.h"
#include "catalog/store/writer.h"
#include "file/path.h"

typedef struct Planner
{
	int root_count;
	const char **roots; /* their names, sorted, and without a last slash */
	int count;
	PlannedFile *files;
	List *gone;
} Planner;

static bool
is_current(const PlannedFile *file, const char *state)
{
	char *wanted;
	bool current;

	if (file->entry->state == NULL)
		return false;
	wanted = details_state(file->entry->state, file->options);
	current = strcmp(state, wanted) == 0;
	pfree(wanted);
	return current;
}

/* The rows come in order of name. */
static void
take_known(TupleTableSlot *row, void *argument)
{
	Planner *planner = argument;
	char *name = row_text(row, 0);
	char *state = row_text(row, 1);

	/* The file itself, or the archive or the closed folder that has it. */
	PlannedFile *file = path_find_enclosing(
		name, planner->files, planner->count, sizeof(PlannedFile));
	List **names = file != NULL ? &file->known : &planner->gone;

	if (path_find_enclosing(name, planner->roots, planner->root_count,
							sizeof(char *)) == NULL)
		return;
	if (*names == NIL || strcmp(llast(*names), name) != 0)
		*names = lappend(*names, name);
	if (file != NULL && !is_current(file, state))
		file->changed = true;
	pfree(state);
}

static bool
is_wanted(const FileRun *run, const DiskEntry *entry)
{
	return entry->problem != NULL ||
		   (run->pattern != NULL
				? file_run_matches(run, entry->name)
				: entry->has_parts || format_is_known(entry->name));
}

/* Lists each file once, though one root may lie within another. */
static void
list_files(Planner *planner, FileRun *run, const List *roots,
		   AddedPaths *paths)
{
	List *entries = NIL;
	ListCell *cell;

	planner->roots = palloc(list_length(roots) * sizeof(char *));
	foreach(cell, roots)
	{
		const char *root = lfirst(cell);

		entries = list_concat(entries, disk_list(root));
		planner->roots[planner->root_count++] =
			strcmp(root, "/") == 0 ? "" : path_to_name(root);
	}
	qsort(planner->roots, planner->root_count, sizeof(char *), path_compare);

	planner->files = palloc(list_length(entries) * sizeof(PlannedFile));
	foreach(cell, entries)
	{
		const DiskEntry *entry = lfirst(cell);

		planner->files[planner->count++] = (PlannedFile){
			.name = entry->name,
			.entry = entry,
			.options = added_paths_options(paths, entry->name),
			.is_named =
				bsearch(&entry->name, planner->roots, planner->root_count,
						sizeof(char *), path_compare) != NULL};
	}
	qsort(planner->files, planner->count, sizeof(PlannedFile), path_compare);
	planner->count = (int) qunique(planner->files, planner->count,
								   sizeof(PlannedFile), path_compare);

	/* Only a run on one root has a pattern. */
	run->pattern_offset =
		planner->count == 1 && planner->files[0].is_named
			? (int) (strrchr(planner->roots[0], '/') + 1 - planner->roots[0])
			: (int) strlen(planner->roots[0]) + 1;
}

/* The folder that has all the roots, without its last slash. */
static char *
shared_folder(const Planner *planner)
{
	char *folder = psprintf("%s/", planner->roots[0]);

	for (int i = 1; i < planner->root_count; i++)
	{
		const char *other = psprintf("%s/", planner->roots[i]);

		while (strncmp(other, folder, strlen(folder)) != 0)
		{
			folder[strlen(folder) - 1] = '\0';
			strrchr(folder, '/')[1] = '\0';
		}
	}
	return pnstrdup(folder, strlen(folder) - 1);
}

/* After a slash comes 0, so the names below a folder are a range. */
DirectoryPlan
plan_directories(FileRun *run, const List *roots, AddedPaths *paths)
{
	Planner planner = {0};
	CatalogQuery query = {
		.sql = psprintf(
			"SELECT DISTINCT table_name COLLATE \"C\", source_state COLLATE \"C\" FROM %s "
			"WHERE relation IS NULL AND source_state IS NOT NULL "
			"AND (table_name = $1 OR (table_name COLLATE \"C\" >= $1 || '/' AND table_name COLLATE \"C\" < $1 || '0')) ORDER BY 1",
			run->catalog->name),
		.flags = QUERY_VOLATILE,
		.handler = take_known,
		.state = &planner};
	DirectoryPlan plan = {0};
	ListCell *cell;

	if (roots == NIL)
		return plan;
	list_files(&planner, run, roots, paths);
	query_add_text(&query, shared_folder(&planner));
	query_run(&query);

	foreach(cell, planner.gone)
		catalog_forget(run->catalog, InvalidOid, lfirst(cell));
	plan.forgotten = list_length(planner.gone);
	for (int i = 0; i < planner.count; i++)
	{
		PlannedFile *file = &planner.files[i];

		CHECK_FOR_INTERRUPTS();
		if (!file->is_named && !is_wanted(run, file->entry))
			unread_count(&run->unread, file->entry->name);
		else if (file->known == NIL || file->changed)
			plan.due = lappend(plan.due, file);
		else
			plan.unchanged += list_length(file->known);
	}
	return plan;
}
