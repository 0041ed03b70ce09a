/*
 * clause.c
 *		The SQL that a person would write to join two tables.
 *
 * Casts go towards text or numeric, where they cannot fail.
 */
#include "postgres.h"

#include "access/transam.h"
#include "catalog/pg_collation.h"
#include "catalog/pg_type.h"
#include "lib/stringinfo.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/ruleutils.h"

#include "catalog/search/clause.h"
#include "catalog/search/rows.h"

static bool
is_integer(Oid type)
{
	return type == INT2OID || type == INT4OID || type == INT8OID;
}

static bool
is_instant(Oid type)
{
	return type == DATEOID || type == TIMESTAMPOID || type == TIMESTAMPTZOID;
}

static const char *
in_utc(const char *value, Oid type)
{
	return type == TIMESTAMPTZOID ? psprintf("(%s AT TIME ZONE 'UTC')", value)
								  : value;
}

/*
 * Of the types with a canonical text, only citext and enums are not built in.
 */
static bool
is_citext(Oid type)
{
	return type >= FirstGenbkiObjectId && get_typtype(type) == TYPTYPE_BASE;
}

/*
 * For some types, a cast to text is not the canonical text.  JSON spells an
 * instant in ISO under any DateStyle and, unlike to_char, keeps BC and
 * infinity.
 */
static const char *
as_text(const char *value, Oid type)
{
	switch (type)
	{
		case TEXTOID:
		case VARCHAROID:
		case NAMEOID:
			return value;
		case NUMERICOID:
			return psprintf("trim_scale(%s)::text", value);
		case DATEOID:
			return psprintf("(to_json(%s) #>> '{}')", value);
		case TIMESTAMPOID:
		case TIMESTAMPTZOID:
			return psprintf("replace(regexp_replace(to_json(%s) #>> '{}', "
							"'T00:00:00(?![.])', ''), 'T', ' ')",
							in_utc(value, type));
		case FLOAT4OID:
		case FLOAT8OID:
			return psprintf("%s::text::numeric::text", value);
		case INETOID:
			return psprintf("abbrev(%s)", value);
		default:
			return psprintf(is_citext(type) ? "lower(%s::text)" : "%s::text",
							value);
	}
}

static const char *
operand_sql(const char *alias, const TableColumn *own,
			const TableColumn *other)
{
	const char *value =
		psprintf("%s.%s", quote_identifier(alias), own->value_sql);

	/* A domain over an enum has no equality. */
	if (own->type == other->type)
		return own->declared_type != own->type && type_is_enum(own->type)
				   ? psprintf("%s::%s", value, format_type_be(own->type))
				   : value;
	if (own->kind == KIND_INTEGER && other->kind == KIND_INTEGER)
		return own->type == OIDOID ? psprintf("%s::bigint", value) : value;
	if (kind_is_number(own->kind) && kind_is_number(other->kind))
		return own->type == NUMERICOID
				   ? value
				   : psprintf("%s%s::numeric", value,
							  is_integer(own->type) ? "" : "::text");
	if (is_instant(own->type) && is_instant(other->type))
		return in_utc(value, own->type);
	return as_text(value, own->type);
}

static bool
has_own_collation(const TableColumn *column)
{
	return OidIsValid(column->collation) &&
		   column->collation != DEFAULT_COLLATION_OID;
}

/* Signatures match bytes, and two collations would conflict. */
static const char *
collation_sql(const TableColumn *from, const TableColumn *to)
{
	if (column_collates_loosely(from) || column_collates_loosely(to))
		return " COLLATE \"default\"";
	if (has_own_collation(from) && has_own_collation(to) &&
		from->collation != to->collation)
		return psprintf(" COLLATE %s", generate_collation_name(to->collation));
	return "";
}

/* citext's own = is found only on a search_path that has its schema. */
static const char *
portable_operand_sql(const JoinOperand *own, const JoinOperand *other,
					 const char *fold)
{
	const char *text;

	if (fold == NULL && !is_citext(own->column.type))
		return operand_sql(own->alias, &own->column, &other->column);
	text = as_text(
		psprintf("%s.%s", quote_identifier(own->alias), own->column.value_sql),
		own->column.type);
	return fold != NULL && own->column.kind == KIND_TEXT
			   ? psprintf("%s(%s)", fold, text)
			   : text;
}

char *
join_equality_sql(const JoinOperand *from, const JoinOperand *to,
				  const char *fold)
{
	return psprintf("%s = %s%s", portable_operand_sql(from, to, fold),
					portable_operand_sql(to, from, fold),
					collation_sql(&from->column, &to->column));
}

static char *
join_condition_sql(const Entry *source, const char *source_alias,
				   const Entry *target, const char *target_alias)
{
	StringInfo sql = makeStringInfo();

	for (int i = 0; i < source->part_count; i++)
	{
		TableColumn from = entry_part(source, i);
		TableColumn to = entry_part(target, i);

		appendStringInfo(sql, "%s%s = %s%s", i > 0 ? " AND " : "",
						 operand_sql(source_alias, &from, &to),
						 operand_sql(target_alias, &to, &from),
						 collation_sql(&from, &to));
	}
	return sql->data;
}

char *
join_clause_sql(const Entry *source, const Entry *target)
{
	const char *name = source->table_name;
	const char *alias = target->table_name;

	if (strcmp(name, alias) != 0)
		return psprintf("JOIN %s ON %s", entry_source_name(target),
						join_condition_sql(source, name, target, alias));
	alias = strcmp(name, "target") == 0 ? "other" : "target";
	return psprintf("JOIN %s AS %s ON %s", entry_source_name(target), alias,
					join_condition_sql(source, name, target, alias));
}
