/*
 * companion.c
 *		The tables that stand beside a catalog, and are named after it.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_class.h"
#include "catalog/pg_type.h"
#include "mb/pg_wchar.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "catalog/store/arguments.h"
#include "catalog/store/companion.h"

PG_FUNCTION_INFO_V1(lshensemble_companion);

static const struct
{
	const char *name;
	const char *telling_column;
} companions[] = {[COMPANION_DECISIONS] = {"decisions", "to_attributes"},
				  [COMPANION_PATHS] = {"paths", "options"},
				  [COMPANION_COUNTS] = {"counts", "question"},
				  [COMPANION_SEEN] = {"seen", "orphan_rows"}};

static char *
table_name_for(const Catalog *catalog, Companion companion)
{
	const char *name = get_rel_name(catalog->relation);
	const char *ending = psprintf("_%s", companions[companion].name);

	return psprintf("%.*s%s",
					pg_mbcliplen(name, (int) strlen(name),
								 NAMEDATALEN - 1 - (int) strlen(ending)),
					name, ending);
}

/*
 * Anyone who may create a table could plant one under this name, and choose
 * the answers or run code.  So it has to be the catalog's owner's.
 */
Oid
companion_find(const Catalog *catalog, Companion companion, int level)
{
	Oid table = get_relname_relid(table_name_for(catalog, companion),
								  catalog->namespace);
	HeapTuple tuple;

	if (!OidIsValid(table))
		return InvalidOid;
	tuple = SearchSysCacheCopy1(RELOID, ObjectIdGetDatum(table));
	if (!HeapTupleIsValid(tuple))
		return InvalidOid;
	if (((Form_pg_class) GETSTRUCT(tuple))->relowner == catalog->owner &&
		get_attnum(table, companions[companion].telling_column) !=
			InvalidAttrNumber)
		return table;
	ereport(
		level,
		(errcode(ERRCODE_WRONG_OBJECT_TYPE),
		 errmsg("%s does not hold the %s for column catalog %s",
				qualified_table_name(table), companions[companion].name,
				catalog->name),
		 errdetail("It has another owner than the catalog, or other columns."),
		 errhint("Give it to the catalog's owner, or rename it.")));
	return InvalidOid;
}

Oid
companion_open(const Catalog *catalog, Companion companion)
{
	const char *name = table_name_for(catalog, companion);
	CatalogQuery query = {
		.sql = psprintf("SELECT %s.lshensemble_create_companion($1, $2, $3)",
						catalog->extension),
		.flags = QUERY_VOLATILE};

	catalog_check_owner(catalog->name, catalog->owner);
	if (!OidIsValid(companion_find(catalog, companion, ERROR)))
		catalog_lock_name(catalog->namespace, name);
	if (!OidIsValid(companion_find(catalog, companion, ERROR)))
	{
		query_add(&query, REGCLASSOID, ObjectIdGetDatum(catalog->relation));
		query_add_text(&query, companions[companion].name);
		query_add_text(&query, name);
		query_run(&query);
	}
	return companion_find(catalog, companion, ERROR);
}

/* The same two for SQL: (catalog regclass, name text, creates bool). */
Datum
lshensemble_companion(PG_FUNCTION_ARGS)
{
	const Catalog *catalog =
		catalog_find(qualified_table_name(PG_GETARG_OID(0)));
	const char *name = text_argument(fcinfo, 1);
	int pin = query_pin();
	Oid table = InvalidOid;

	for (Companion i = 0; i < lengthof(companions); i++)
		if (strcmp(companions[i].name, name) == 0)
			table = PG_GETARG_BOOL(2) ? companion_open(catalog, i)
									  : companion_find(catalog, i, WARNING);
	query_unpin(pin);
	fcinfo->isnull = !OidIsValid(table);
	PG_RETURN_OID(table);
}
