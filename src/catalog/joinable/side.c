/*
 * side.c
 *		A table or a file as one side of a join, with its columns' own types.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_class.h"
#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "catalog/joinable/side.h"
#include "catalog/source/file/reread.h"
#include "catalog/source/file/stored.h"
#include "catalog/store/ref.h"

/* The column that WITH ORDINALITY adds. */
#define ORDINALITY "ordinality"

Side *
side_open(Catalog *catalog, const Source *source, const char *alias)
{
	Side *side = palloc(sizeof(Side));

	*side = (Side){.catalog = catalog, .source = source, .alias = alias};
	if (!OidIsValid(source->relation))
	{
		side->file = stored_file_find(catalog, source->name);
		stored_file_refresh(side->file);
	}
	return side;
}

int
side_width(const Side *side)
{
	HeapTuple tuple;
	int width;

	if (side->file != NULL)
		return side->file->column_count;
	tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(side->source->relation));
	if (!HeapTupleIsValid(tuple))
		return 0;
	width = ((Form_pg_class) GETSTRUCT(tuple))->relnatts;
	ReleaseSysCache(tuple);
	return width;
}

bool
side_has(const Side *side, int number)
{
	Oid relation = side->source->relation;

	return side->file != NULL ||
		   (ref_column_name(relation, (AttrNumber) number) != NULL &&
			may_read_column(relation, (AttrNumber) number));
}

int
side_number(const Side *side, const Entry *column)
{
	const StoredFile *file = side->file;

	if (file == NULL || !file->changed)
		return column->column_number;
	for (int i = 0; i < file->column_count; i++)
		if (strcmp(file->columns[i].name, column->column_name) == 0)
			return i + 1;
	return 0;
}

static const char *
identifier_at(const StoredFile *file, int place)
{
	return file_column_identifier(file->columns[place].name, place + 1);
}

JoinOperand
side_operand(Side *side, int number)
{
	Oid type;
	const char *name;

	if (side->file == NULL)
		return (JoinOperand){side->alias, table_column(side->source->relation,
													   (AttrNumber) number)};
	side->used = bms_add_member(side->used, number - 1);
	name = identifier_at(side->file, number - 1);
	type = side->file->columns[number - 1].type;
	return (JoinOperand){
		side->alias, column_of_type(name, type, -1, get_typcollation(type))};
}

JoinOperand
side_operand_of(Side *side, const Entry *column)
{
	int number = side_number(side, column);

	if (number < 1 || number > side_width(side))
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_COLUMN),
						errmsg("%s no longer has a column \"%s\"",
							   side->source->name, column->column_name),
						errhint("Sketch it again.")));
	return side_operand(side, number);
}

static char *
call_sql(const Side *side)
{
	return psprintf("%s.read_file(%s, %s)", side->catalog->extension,
					quote_literal_cstr(side->file->name),
					quote_literal_cstr(side->catalog->name));
}

static char *
definitions_sql(const Side *side)
{
	StringInfo sql = makeStringInfo();

	for (int place = -1; (place = bms_next_member(side->used, place)) >= 0;)
		appendStringInfo(sql, "%s%s %s", sql->len > 0 ? ", " : "",
						 quote_identifier(identifier_at(side->file, place)),
						 format_type_be(side->file->columns[place].type));
	return sql->data;
}

char *
side_from_sql(const Side *side)
{
	if (side->file == NULL)
		return psprintf("%s AS %s", side->source->name, side->alias);
	return psprintf("%s AS %s (%s)", call_sql(side), side->alias,
					definitions_sql(side));
}

char *
side_ordered_from_sql(const Side *side, const char **order)
{
	bool can_number = side->file != NULL;

	for (int i = 0; can_number && i < side->file->column_count; i++)
		can_number = strcmp(side->file->columns[i].name, ORDINALITY) != 0;
	*order = can_number ? psprintf("%s." ORDINALITY, side->alias) : NULL;
	if (!can_number)
		return side_from_sql(side);
	return psprintf("ROWS FROM (%s AS (%s)) WITH ORDINALITY AS %s",
					call_sql(side), definitions_sql(side), side->alias);
}
