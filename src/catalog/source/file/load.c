/*
 * load.c
 *		load_file: a new table with the rows of a file in the catalog.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/heap.h"
#include "catalog/namespace.h"
#include "mb/pg_wchar.h"
#include "utils/builtins.h"
#include "utils/varlena.h"

#include "catalog/source/file/reread.h"
#include "catalog/source/file/stored.h"
#include "catalog/source/name.h"
#include "compat.h"

PG_FUNCTION_INFO_V1(lshensemble_load_file);

static char *
clipped(const char *name)
{
	return pnstrdup(name,
					pg_mbcliplen(name, (int) strlen(name), NAMEDATALEN - 1));
}

/* Its own name, unless SQL would take that for another's or the system's. */
static char *
table_column_name(const StoredFile *file, int index)
{
	const char *own = file->columns[index].name;
	char *name = clipped(own);

	if (SystemAttributeByName(name) != NULL)
		return psprintf("%s_%d", name, index + 1);
	for (int i = 0; i < file->column_count && strlen(own) >= NAMEDATALEN; i++)
	{
		if (i != index &&
			strncmp(file->columns[i].name, name, strlen(name)) == 0)
			return file_column_identifier(own, index + 1);
	}
	return name;
}

static char *
load_statement(const Catalog *catalog, const StoredFile *file,
			   const RangeVar *table)
{
	StringInfo names = makeStringInfo();
	StringInfo columns = makeStringInfo();

	if (file->column_count > MaxHeapAttributeNumber)
		ereport(
			ERROR,
			(errcode(ERRCODE_TOO_MANY_COLUMNS),
			 errmsg("file \"%s\" has %d columns, and a table can have %d",
					file->name, file->column_count, MaxHeapAttributeNumber),
			 errhint("Choose some with read_file().")));
	for (int i = 0; i < file->column_count; i++)
	{
		const StoredColumn *column = &file->columns[i];
		const char *comma = i > 0 ? ", " : "";

		appendStringInfo(names, "%s%s", comma,
						 quote_identifier(table_column_name(file, i)));
		appendStringInfo(
			columns, "%s%s %s", comma,
			quote_identifier(file_column_identifier(column->name, i + 1)),
			format_type_be_qualified(column->type));
	}
	return psprintf(
		"CREATE TABLE %s (%s) AS SELECT * FROM %s.read_file($1, $2) AS t (%s)",
		quote_qualified_identifier(table->schemaname, table->relname),
		names->data, catalog->extension, columns->data);
}

Datum
lshensemble_load_file(PG_FUNCTION_ARGS)
{
	CatalogQuery query = {.flags = QUERY_VOLATILE};
	Catalog *catalog;
	StoredFile *file;
	RangeVar *table;
	uint64 rows;
	int pin;

	if (PG_ARGISNULL(0) || PG_ARGISNULL(1) || PG_ARGISNULL(2))
		ereport(ERROR,
				(errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
				 errmsg("name, into_table and catalog must not be NULL")));
	table = makeRangeVarFromNameList(
		textToQualifiedNameList(PG_GETARG_TEXT_PP(1)));
	catalog = catalog_find(text_to_cstring(PG_GETARG_TEXT_PP(2)));
	pin = query_pin();
	file = stored_file_find(
		catalog,
		file_full_name(catalog, text_to_cstring(PG_GETARG_TEXT_PP(0))));
	query_unpin(pin);
	stored_file_refresh(file);
	if (file->column_count == 0)
		ereport(ERROR, (errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
						errmsg("file \"%s\" is now empty", file->name)));

	/* The table goes where the caller's search_path puts it. */
	query.sql = load_statement(catalog, file, table);
	query_add_text(&query, file->name);
	query_add_text(&query, catalog->name);
	rows = query_run(&query);
	ereport(NOTICE, (errmsg_plural("loaded %llu row", "loaded %llu rows", rows,
								   (unsigned long long) rows)));
	PG_RETURN_VOID();
}
