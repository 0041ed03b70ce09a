/*
 * role.c
 *		Says what each column of a source is for, and how much to keep of it.
 *
 * Whole numbers are the hard case.  In a table they mostly refer to something,
 * and in a file they mostly count something, so each keeps the benefit of that
 * doubt unless the name or the values say otherwise.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "profile/role.h"

/*
 * An inexact signature of k hashes counts with a standard error of 1/sqrt(k).
 * Allowing four of them, a unique column is almost never taken for another.
 */
#define UNIQUE_TOLERANCE 4

#define FIRST_YEAR 1700
#define LAST_YEAR 2110

/* Registration numbers are long and of one length.  Counts are not. */
#define MIN_REGISTRATION_NUMBER 100000
#define MIN_REGISTRATIONS 5

static const char *const kind_names[] = {[KIND_INTEGER] = "integer",
										 [KIND_NUMBER] = "number",
										 [KIND_TEXT] = "text",
										 [KIND_UUID] = "uuid",
										 [KIND_DATETIME] = "datetime",
										 [KIND_BOOLEAN] = "boolean",
										 [KIND_ROW] = "row"};

static const char *const role_names[] = {
	[ROLE_KEY] = "key",		   [ROLE_CODE] = "code", [ROLE_LABEL] = "label",
	[ROLE_DATE] = "date",	   [ROLE_YEAR] = "year", [ROLE_FLAG] = "flag",
	[ROLE_MEASURE] = "measure"};

static const char *const key_names[] = {[KEY_PRESUMED] = "presumed",
										[KEY_UNIQUE] = "unique",
										[KEY_PRIMARY] = "primary"};

const char *
value_kind_name(ValueKind kind)
{
	return kind_names[kind];
}

const char *
column_role_name(ColumnRole role)
{
	return role_names[role];
}

const char *
key_kind_name(KeyKind key)
{
	return key_names[key];
}

static int
place_among(const char *word, size_t length, const char *const *names,
			int count)
{
	for (int i = 1; i < count && length > 0; i++)
		if (names[i][0] == word[0] && strlen(names[i]) == length &&
			memcmp(names[i], word, length) == 0)
			return i;
	return 0;
}

ValueKind
value_kind_named(const char *word, size_t length)
{
	return place_among(word, length, kind_names, lengthof(kind_names));
}

ColumnRole
column_role_named(const char *word, size_t length)
{
	return place_among(word, length, role_names, lengthof(role_names));
}

KeyKind
key_kind_named(const char *word, size_t length)
{
	return place_among(word, length, key_names, lengthof(key_names));
}

static bool
holds_years(const ColumnFacts *facts, const NameReading *name)
{
	if (!facts->has_range || facts->greatest > LAST_YEAR)
		return false;
	if (name->is_year && !name->is_plural)
		return facts->greatest >= FIRST_YEAR;

	/* A count seldom stays in so narrow a range, and fills it. */
	return facts->least >= FIRST_YEAR && !name->marks_key &&
		   !name->is_measure && !column_is_declared_key(facts) &&
		   facts->distinct > 1 && 2 * facts->distinct >= column_width(facts);
}

static bool
holds_registrations(const ColumnFacts *facts, const NameReading *name)
{
	return facts->has_range && facts->distinct >= MIN_REGISTRATIONS &&
		   facts->least >= MIN_REGISTRATION_NUMBER &&
		   facts->greatest < 2 * facts->least && !name->is_plural &&
		   strchr(name->stem, ' ') == strrchr(name->stem, ' ');
}

static ColumnRole
role_of_integers(const ColumnFacts *facts, const NameReading *name)
{
	ColumnRole code = facts->is_unique ? ROLE_KEY : ROLE_CODE;

	if (holds_years(facts, name))
		return ROLE_YEAR;
	if (name->marks_key || facts->is_oid || column_is_declared_key(facts))
		return code;
	if (name->is_measure)
		return ROLE_MEASURE;
	if (facts->is_untyped)
		return holds_registrations(facts, name) ? code : ROLE_MEASURE;
	return facts->has_range && facts->least < -1 ? ROLE_MEASURE : code;
}

ColumnRole
profile_role(const ColumnFacts *facts, const NameReading *name, bool coded)
{
	if (facts->distinct == 0)
		return ROLE_NONE;
	switch (facts->kind)
	{
		case KIND_NONE:
			return ROLE_NONE;
		case KIND_BOOLEAN:
			return ROLE_FLAG;
		case KIND_DATETIME:
			return ROLE_DATE;
		case KIND_NUMBER:
			return column_is_declared_key(facts) ? ROLE_KEY : ROLE_MEASURE;
		case KIND_INTEGER:
			if (facts->has_range && facts->least >= 0 &&
				facts->greatest <= 1 && (!name->marks_key || name->is_glued) &&
				!name->marks_link && !facts->is_unique)
				return ROLE_FLAG;
			return role_of_integers(facts, name);
		case KIND_TEXT:
			if (!coded && !name->marks_key && facts->key == KEY_NONE)
				return ROLE_LABEL;
			break;
		case KIND_UUID:
		case KIND_ROW:
			break;
	}
	return facts->is_unique ? ROLE_KEY : ROLE_CODE;
}

/*
 * A file's codes and labels join whether or not they are unique.  In a table
 * that has a key, other whole numbers and times are unique by accident.
 */
static bool
may_be_key(const ColumnFacts *facts)
{
	if (facts->role == ROLE_MEASURE || facts->role == ROLE_FLAG)
		return false;
	if (facts->is_untyped || facts->key != KEY_NONE)
		return true;
	return facts->is_unique &&
		   (facts->named_as_key ||
			(facts->kind != KIND_INTEGER && facts->kind != KIND_DATETIME));
}

static void
find_range(ColumnProfile *column)
{
	const Summary *summary = column->summary;
	ColumnFacts *facts = &column->facts;

	if (summary->counts.numbers == 0 ||
		(facts->kind == KIND_TEXT && summary->has_words))
		return;
	column->least = number_bound_text(&summary->least);
	column->greatest = number_bound_text(&summary->greatest);
	facts->least = strtod(column->least, NULL);
	facts->greatest = strtod(column->greatest, NULL);
	facts->has_range = fabs(facts->least) + fabs(facts->greatest) < MAX_BOUND;
}

static void
count_distinct(ColumnProfile *column)
{
	const Signature *signature = builder_finish(column->summary->exact);
	ColumnFacts *facts = &column->facts;
	double values = (double) column->value_count;
	double most = values;
	double tolerance = 0;

	/* A file's numbers may have some words among them. */
	if (facts->kind == KIND_INTEGER && facts->has_range &&
		column->summary->counts.numbers == column->value_count)
		most = Min(values, column_width(facts));
	if (signature->theta < HASH_LIMIT)
		tolerance = UNIQUE_TOLERANCE / sqrt(signature->count);
	facts->distinct =
		Min((double) signature_cardinality(signature->count, signature->theta),
			most);
	facts->is_unique =
		column_is_declared_key(facts) ||
		(most == values && facts->distinct >= values * (1 - tolerance) &&
		 !facts->is_sample);
	if (column_is_declared_key(facts) ||
		(facts->is_unique && facts->kind == KIND_INTEGER && facts->has_range &&
		 column_width(facts) == values))
		facts->distinct = values;
}

static void
find_facts(const SourceProfile *source, ColumnProfile *column)
{
	ColumnFacts *facts = &column->facts;
	const Summary *summary = column->summary;

	*facts = (ColumnFacts){.kind = column->kind,
						   .key = column->key,
						   .is_untyped = source->is_untyped,
						   .is_sample = column->sampled_rows > 0,
						   .is_unique = column->key >= KEY_UNIQUE};
	facts->rows =
		(double) (facts->is_sample ? column->sampled_rows : source->row_count);
	column->value_count = summary != NULL ? summary->counts.values : 0;
	facts->has_nulls = (double) column->value_count < facts->rows;
	if (column->value_count == 0)
		return;
	if (facts->kind == KIND_NUMBER && summary->counts.fractions == 0)
		column->kind = facts->kind = KIND_INTEGER;
	find_range(column);
	count_distinct(column);
}

/*
 * A table without a primary key is presumed to have one in its first column,
 * or else in the first that is named as a key, if that is unique and never
 * null.
 */
static void
presume_key(SourceProfile *source)
{
	ColumnProfile *presumed = NULL;

	for (int i = 0; i < source->column_count; i++)
	{
		ColumnProfile *column = &source->columns[i];

		if (column->key == KEY_PRIMARY)
			return;
		if (presumed == NULL && column_may_be_presumed(&column->facts, i == 0))
			presumed = column;
	}
	if (presumed != NULL && presumed->key == KEY_NONE)
		presumed->key = presumed->facts.key = KEY_PRESUMED;
}

static void
finish_signatures(ColumnProfile *column)
{
	Summary *summary = column->summary;
	const ColumnFacts *facts = &column->facts;

	if (summary->plan.by_role && facts->role == ROLE_MEASURE)
		builder_shrink(summary->exact, MEASURE_SIZE, MEASURE_MAX_SIZE);
	else if (summary->plan.by_role && !may_be_key(facts))
		builder_shrink(summary->exact, SIGNATURE_DEFAULT_SIZE, KEY_MAX_SIZE);
	column->signature = builder_finish(summary->exact);
	if (summary->loose != NULL && facts->kind == KIND_TEXT)
		column->loose = builder_finish(summary->loose);
	if (column->loose != NULL && column->loose->count == 0)
		column->loose = NULL;
}

void
profile_source(SourceProfile *source)
{
	NameReading name;
	char *table_stem;

	if (OidIsValid(source->relation))
		name_read_table(source->name, &name);
	else
		name_read_path(source->name, &name);
	table_stem = pstrdup(name.stem);

	for (int i = 0; i < source->column_count; i++)
	{
		ColumnProfile *column = &source->columns[i];

		CHECK_FOR_INTERRUPTS();
		find_facts(source, column);
		name_read(column->name, &name);
		column->facts.stem = pstrdup(name.stem);
		column->facts.table_stem = table_stem;
		column->facts.named_as_key = name.marks_key;
	}
	if (!source->is_untyped && !source->has_primary_key)
		presume_key(source);

	for (int i = 0; i < source->column_count; i++)
	{
		ColumnProfile *column = &source->columns[i];
		const SummaryCounts *counts;

		CHECK_FOR_INTERRUPTS();
		if (column->value_count == 0)
			continue;
		counts = &column->summary->counts;
		name_read(column->name, &name);
		column->facts.role = profile_role(&column->facts, &name,
										  2 * counts->coded > counts->texts);
		finish_signatures(column);
	}
}
