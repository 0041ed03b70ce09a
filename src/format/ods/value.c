/*
 * value.c
 *		What a cell of an OpenDocument spreadsheet holds.
 */
#include "postgres.h"

#include "datatype/timestamp.h"

#include "format/ods/value.h"
#include "format/sheet/xml.h"
#include "profile/value.h"

typedef struct OdsType
{
	const char *name;
	const char *attribute; /* that has the value */
	CellStatement (*append)(const OdsValue *value, StringInfo out);
} OdsType;

/* Does it show its digits as a code, such as 007 or 20-11-15? */
static bool
shows_code(const OdsValue *value)
{
	const char *shown = value->shown.data;
	const char *stored = value->stored.data;

	if (!ascii_is_digit(*shown) ||
		(*shown != '0' && strchr(shown, '-') == NULL) || value->shown.len < 2)
		return false;
	shown += strspn(shown, "0- ");
	for (stored += strspn(stored, "0"); *shown != '\0'; shown++)
	{
		if (*shown != '-' && *shown != ' ' &&
			(!ascii_is_digit(*shown) || *shown != *stored++))
			return false;
	}
	return *stored == '\0' && ascii_is_digit(shown[-1]);
}

static CellStatement
append_boolean(const OdsValue *value, StringInfo out)
{
	appendStringInfoString(
		out, strchr("tT1", value->stored.data[0]) != NULL ? "true" : "false");
	return STATED_NOTHING;
}

static CellStatement
append_number(const OdsValue *value, StringInfo out)
{
	if (value->stored.len == 1 &&
		strchr("01", value->stored.data[0]) != NULL &&
		cell_kind_of(cell_of(value->shown.data, value->shown.len)) ==
			CELL_BOOLEAN)
		return append_boolean(value, out);
	if (!shows_code(value))
		return sheet_append_number(value->styles, -1, value->stored.data, out);
	appendStringInfoString(out, value->shown.data);
	return STATED_ENTRY;
}

static CellStatement
append_date(const OdsValue *value, StringInfo out)
{
	CellDate date;

	if (cell_parse_date(cell_of(value->stored.data, value->stored.len),
						USUAL_EARLIEST_YEAR, &date) &&
		!date.numeric)
		cell_append_date(out, &date, ORDER_DMY, USUAL_EARLIEST_YEAR);
	else
		appendStringInfoString(out, value->stored.data);
	return STATED_NOTHING;
}

/* It is stored such as PT09H30M00S. */
static CellStatement
append_time(const OdsValue *value, StringInfo out)
{
	static const char units[] = "DHMS";
	static const int seconds[] = {SECS_PER_DAY, SECS_PER_HOUR, SECS_PER_MINUTE,
								  1};
	char *next = value->stored.data;
	double sum = 0;

	while (*(next += strspn(next, "PT")) != '\0' && ascii_is_digit(*next))
	{
		double number = strtod(next, &next);

		if (*next == '\0' || strchr(units, *next) == NULL)
			break;
		sum += number * seconds[strchr(units, *next++) - units];
	}
	if (*next != '\0' || !sheet_append_duration(sum / SECS_PER_DAY, out))
		appendStringInfoString(out, value->shown.data);
	return STATED_NOTHING;
}

static CellStatement
append_string(const OdsValue *value, StringInfo out)
{
	appendStringInfoString(out, value->stored.data);
	return STATED_ENTRY;
}

static const OdsType types[] = {{"float", "value", append_number},
								{"percentage", "value", append_number},
								{"currency", "value", append_number},
								{"date", "date-value", append_date},
								{"time", "time-value", append_time},
								{"boolean", "boolean-value", append_boolean},
								{"string", "string-value", append_string}};

void
ods_value_create(OdsValue *value)
{
	initStringInfo(&value->stored);
	initStringInfo(&value->shown);
	initStringInfo(&value->result);
	value->styles = sheet_styles_create();
}

void
ods_value_start(OdsValue *value, const char **attributes)
{
	value->type = NULL;
	value->is_error = false;
	resetStringInfo(&value->stored);
	resetStringInfo(&value->shown);

	/* LibreOffice adds a second attribute of this name, which knows errors. */
	for (const char **next = attributes; *next != NULL; next += 2)
	{
		if (strstr(next[0], "value-type") == NULL)
			continue;
		value->is_error |= strcmp(next[1], "error") == 0;
		for (size_t i = 0; i < lengthof(types); i++)
		{
			if (strcmp(next[1], types[i].name) == 0)
				value->type = &types[i];
		}
	}
	if (value->type != NULL)
		appendStringInfoString(
			&value->stored,
			sheet_xml_attribute(attributes, value->type->attribute));
}

Cell
ods_value_finish(OdsValue *value)
{
	StringInfo result = &value->result;
	CellStatement stated;

	if (value->is_error || value->stored.len == 0)
		return (Cell){value->shown.data, value->shown.len,
					  value->is_error ? STATED_ERROR : STATED_ENTRY};
	resetStringInfo(result);
	stated = value->type->append(value, result);
	return (Cell){result->data, result->len, stated};
}
