/*
 * rights.c
 *		What the caller may be told of a table, and what it is like now.
 *
 * The answers are kept for one call, as far as a share of work_mem allows.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/namespace.h"
#include "catalog/pg_class.h"
#include "catalog/pg_namespace.h"
#include "catalog/pg_type.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/hsearch.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/rls.h"
#include "utils/syscache.h"

#include "catalog/store/rights.h"
#include "compat.h"

/* A TableView with its texts and its place in the hash table. */
#define BYTES_PER_TABLE 320

typedef struct TableCache
{
	MemoryContext context;
	HTAB *views;
	TableView *last;
} TableCache;

static bool
may_use_schema_of(Oid relation)
{
	Oid schema = get_rel_namespace(relation);

	return OidIsValid(schema) && compat_may_use_schema(schema) &&
		   !isOtherTempNamespace(schema);
}

static bool
may_read_table(Oid relation)
{
	bool is_missing = false;

	return pg_class_aclcheck_ext(relation, GetUserId(), ACL_SELECT,
								 &is_missing) == ACLCHECK_OK;
}

bool
may_read_column(Oid relation, AttrNumber attribute)
{
	bool is_missing = false;

	return may_use_schema_of(relation) &&
		   (pg_attribute_aclcheck_ext(relation, attribute, GetUserId(),
									  ACL_SELECT,
									  &is_missing) == ACLCHECK_OK ||
			(!is_missing && may_read_table(relation)));
}

bool
may_read_some_column(Oid relation)
{
	HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(relation));
	int columns;

	if (!HeapTupleIsValid(tuple))
		return false;
	columns = ((Form_pg_class) GETSTRUCT(tuple))->relnatts;
	ReleaseSysCache(tuple);
	for (int i = 1; i <= columns; i++)
		if (may_read_column(relation, (AttrNumber) i))
			return true;
	return false;
}

/* Calls a function of ours on a table.  The result lives with the cache. */
static const char *
ask_about(const Catalog *catalog, Oid relation, const char *call)
{
	CatalogQuery query = {
		.sql = psprintf("SELECT %s.%s", catalog->extension, call),
		.flags = QUERY_LOOKUP};
	char *answer;

	query_add(&query, OIDOID, ObjectIdGetDatum(relation));
	query_add(&query, CHAROID, CharGetDatum(get_rel_relkind(relation)));
	answer = query_text(&query);
	return answer != NULL
			   ? MemoryContextStrdup(catalog->tables->context, answer)
			   : NULL;
}

static void
look_at(const Catalog *catalog, TableView *view)
{
	Oid relation = view->relation;
	char *name = get_rel_name(relation);
	char *schema = get_namespace_name(get_rel_namespace(relation));
	char relkind = get_rel_relkind(relation);

	*view = (TableView){.relation = relation};
	if (name == NULL || schema == NULL)
		return;
	namestrcpy(&view->name, name);
	namestrcpy(&view->schema, schema);
	if (!may_use_schema_of(relation))
		return;
	view->is_readable = may_read_table(relation);
	if (relkind == RELKIND_VIEW || relkind == RELKIND_FOREIGN_TABLE ||
		check_enable_rls(relation, InvalidOid, true) == RLS_ENABLED)
	{
		view->viewpoint =
			ask_about(catalog, relation, "lshensemble_viewpoint($1, $2)");
		if (view->viewpoint == NULL)
			return;
	}
	view->is_visible = true;
}

void
table_views_forget(Catalog *catalog)
{
	MemoryContext parent = GetMemoryChunkContext(catalog);
	HASHCTL control = {.keysize = sizeof(Oid), .entrysize = sizeof(TableView)};

	if (catalog->tables == NULL)
	{
		catalog->tables = MemoryContextAlloc(parent, sizeof(TableCache));
		catalog->tables->context = AllocSetContextCreate(
			parent, "lshensemble tables", ALLOCSET_DEFAULT_SIZES);
	}
	control.hcxt = catalog->tables->context;
	MemoryContextReset(control.hcxt);
	catalog->tables->last = NULL;
	catalog->tables->views =
		hash_create("lshensemble tables", 16, &control,
					HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
}

static TableView *
find_view(Catalog *catalog, Oid relation)
{
	TableCache *cache = catalog->tables;
	TableView *view;
	bool found;

	if (cache != NULL && cache->last != NULL &&
		cache->last->relation == relation)
		return cache->last;
	if (cache == NULL || hash_get_num_entries(cache->views) * BYTES_PER_TABLE >
							 work_mem * 1024L)
		table_views_forget(catalog);
	view = hash_search(catalog->tables->views, &relation, HASH_ENTER, &found);
	if (!found)
		look_at(catalog, view);
	catalog->tables->last = view;
	return view;
}

const TableView *
table_view(Catalog *catalog, Oid relation)
{
	return find_view(catalog, relation);
}

const char *
table_state(Catalog *catalog, Oid relation)
{
	TableView *view = find_view(catalog, relation);

	if (!view->has_state)
	{
		view->state =
			ask_about(catalog, relation, "lshensemble_table_state($1)");
		view->has_state = true;
	}
	return view->state;
}
