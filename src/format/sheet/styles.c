/*
 * styles.c
 *		What a workbook's numbers stand for, by their formats.
 *
 * Dates, times and codes such as 007 are all stored as numbers.  What else a
 * format does, such as rounding or adding a currency, is left out.
 */
#include "postgres.h"

#include <math.h>

#include "datatype/timestamp.h"

#include "format/sheet/styles.h"
#include "profile/date.h"

/* Excel allows some hundreds of formats, and 64,000 styles. */
#define MAX_FORMAT_ID 65535
#define MAX_STYLES 10000000
#define MAX_MASK_BYTES 40

/* A spreadsheet keeps no more, though it may write seventeen. */
#define SHOWN_DIGITS 15

/* Days from 1899-12-30. */
#define DAYS_TO_1904 1462
#define FIRST_DAY (-693593)
#define LAST_DAY 2958465

/* Excel counts a 29 February 1900, so the days before it are one off. */
#define FALSE_LEAP_DAY 60

#define MSECS_PER_DAY (SECS_PER_DAY * INT64CONST(1000))

typedef enum Meaning
{
	MEANS_NUMBER,
	MEANS_DATE,
	MEANS_TIME, /* of day, unless the number has whole days too */
	MEANS_DURATION,
	MEANS_CODE
} Meaning;

typedef struct NumberFormat
{
	Meaning meaning;
	const char *mask; /* of a code: zeros, and what stands between them */
	bool hides_zero;  /* as a date, which is then no date at all */
} NumberFormat;

typedef struct FormatList
{
	NumberFormat *items;
	int count;
} FormatList;

struct SheetStyles
{
	bool from_1904;
	FormatList by_id;
	FormatList by_style;
	int style_count;
};

/* Those from 27 to 36 and from 50 on are East Asian and Thai. */
static Meaning
built_in_meaning(int id)
{
	if (id == 46)
		return MEANS_DURATION;
	if ((id >= 18 && id <= 21) || id == 45 || id == 47)
		return MEANS_TIME;
	if ((id >= 14 && id <= 22) || (id >= 27 && id <= 36) ||
		(id >= 50 && id <= 58) || (id >= 71 && id <= 81))
		return MEANS_DATE;
	return MEANS_NUMBER;
}

/* For a format such as 00000 or 00\-00\-00; else NULL. */
static const char *
code_mask(const char *code)
{
	char mask[MAX_MASK_BYTES + 1];
	int length = 0;

	for (; *code != '\0' && *code != ';'; code++)
	{
		/* These only leave a space, or give a colour. */
		if ((*code == '_' || *code == '*') && code[1] != '\0')
		{
			code++;
			continue;
		}
		if (*code == '[' && ascii_is_letter(code[1]) &&
			strchr(code, ']') != NULL)
		{
			code = strchr(code, ']');
			continue;
		}
		if (strchr("0-  \\\"", *code) == NULL || length == MAX_MASK_BYTES)
			return NULL;
		if (*code != '\\' && *code != '"')
			mask[length++] = *code;
	}
	mask[length] = '\0';
	return length > 1 && mask[0] == '0' && mask[length - 1] == '0'
			   ? pstrdup(mask)
			   : NULL;
}

/*
 * The letters that are not quoted, escaped or in brackets tell.  Of a format's
 * sections, the first to show the number at all does.
 */
static Meaning
meaning_of(const char *code)
{
	bool days = false;
	bool months = false; /* or minutes */
	bool clock = false;

	for (const char *next = code;
		 *next != '\0' && !(*next == ';' && (days || months || clock)); next++)
	{
		int letter = ascii_is_letter(*next) ? *next | 0x20 : 0;

		if (*next == '[' && next[1] != '\0' &&
			next[1 + strspn(next + 1, "hHmMsS")] == ']')
			return MEANS_DURATION;
		if (*next == '[' || *next == '"')
			next = strchr(next + 1, *next == '[' ? ']' : '"');
		else if (strchr("\\_*", *next) != NULL && next[1] != '\0')
			next++;
		else if (strchr("#?", *next) != NULL ||
				 pg_strncasecmp(next, "General", strlen("General")) == 0 ||
				 (*next == '0' && !clock))
			return MEANS_NUMBER;
		if (next == NULL)
			break;
		days |= letter == 'd' || letter == 'y';
		months |= letter == 'm';
		clock |= letter == 'h' || letter == 's';
	}
	return days || (months && !clock) ? MEANS_DATE
		   : clock					  ? MEANS_TIME
									  : MEANS_NUMBER;
}

/* Makes sure of the item.  New ones mean what is built in for their ids. */
static NumberFormat *
item_at(FormatList *list, int index)
{
	if (index >= list->count)
	{
		int count = Max(index + 1, 2 * list->count);

		list->items = repalloc(list->items, count * sizeof(NumberFormat));
		for (; list->count < count; list->count++)
			list->items[list->count] =
				(NumberFormat){.meaning = built_in_meaning(list->count)};
	}
	return &list->items[index];
}

/* By a condition, or by an empty third section. */
static bool
hides_zero(const char *code)
{
	return strncmp(code, "[=0];", strlen("[=0];")) == 0 ||
		   strncmp(code, "[=0]\"\";", strlen("[=0]\"\";")) == 0 ||
		   strstr(code, ";;") != NULL;
}

void
sheet_styles_add_format(SheetStyles *styles, int id, const char *code)
{
	const char *mask = code_mask(code);

	if (id >= 0 && id <= MAX_FORMAT_ID)
		*item_at(&styles->by_id, id) =
			(NumberFormat){mask != NULL ? MEANS_CODE : meaning_of(code), mask,
						   hides_zero(code)};
}

void
sheet_styles_add_style(SheetStyles *styles, int format_id)
{
	if (styles->style_count == MAX_STYLES)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("workbook has more than the limit of %d styles",
							   MAX_STYLES)));
	*item_at(&styles->by_style, styles->style_count++) =
		*item_at(&styles->by_id,
				 format_id >= 0 && format_id <= MAX_FORMAT_ID ? format_id : 0);
}

void
sheet_styles_count_from_1904(SheetStyles *styles)
{
	styles->from_1904 = true;
}

SheetStyles *
sheet_styles_create(void)
{
	SheetStyles *styles = palloc0(sizeof(SheetStyles));

	styles->by_id.items = palloc(0);
	styles->by_style.items = palloc(0);
	return styles;
}

/* False if the number is beyond the calendar.  It is good to a millisecond. */
static bool
append_moment(const SheetStyles *styles, Meaning meaning, double number,
			  StringInfo out)
{
	int64 milliseconds;
	int64 day;
	int64 time;

	if (!(number > FIRST_DAY && number < LAST_DAY + 1) ||
		(number < 0 && meaning != MEANS_DATE))
		return false;
	milliseconds = (int64) rint((number - floor(number)) * MSECS_PER_DAY);
	day = (int64) floor(number) + milliseconds / MSECS_PER_DAY;
	time = milliseconds % MSECS_PER_DAY * 1000;

	if (day == 0 && !(meaning == MEANS_DATE && styles->from_1904))
		cell_append_time(out, time);
	else if (meaning == MEANS_DURATION)
		appendStringInfo(out, "%d:%02d:%02d",
						 (int) (day * HOURS_PER_DAY + time / USECS_PER_HOUR),
						 (int) (time / USECS_PER_MINUTE % MINS_PER_HOUR),
						 (int) (time / USECS_PER_SEC % SECS_PER_MINUTE));
	else
	{
		CellDate date;

		day +=
			styles->from_1904 ? DAYS_TO_1904 : day > 0 && day < FALSE_LEAP_DAY;
		if (day > LAST_DAY)
			return false;
		cell_date_from_day((int) day, time, &date);
		cell_append_date(out, &date, ORDER_DMY, 0);
	}
	return true;
}

/* Fills the mask from the right.  Digits that are left over go before it. */
static void
append_code(const char *mask, const char *digits, StringInfo out)
{
	int excess = (int) strlen(digits);

	for (const char *next = mask; *next != '\0'; next++)
		excess -= *next == '0';
	for (; excess > 0; excess--)
		appendStringInfoChar(out, *digits++);
	for (; *mask != '\0'; mask++)
		appendStringInfoChar(
			out, *(*mask != '0' || excess++ < 0 ? mask : digits++));
}

/* Is the text other than a sheet shows? 37 may be stored as 37.0 or 3.7E1. */
static bool
needs_rewriting(const char *stored, size_t length)
{
	return strpbrk(stored, "eE") != NULL ||
		   (strchr(stored, '.') != NULL &&
			(length > SHOWN_DIGITS || stored[length - 1] == '0'));
}

CellStatement
sheet_append_number(const SheetStyles *styles, int style, const char *stored,
					StringInfo out)
{
	NumberFormat format = style >= 0 && style < styles->style_count
							  ? styles->by_style.items[style]
							  : (NumberFormat){0};
	size_t length = strlen(stored);
	bool moment =
		format.meaning != MEANS_NUMBER && format.meaning != MEANS_CODE;
	char shown[SHOWN_DIGITS + sizeof("-.e+308")];

	if (moment || needs_rewriting(stored, length))
	{
		char *end;
		double number = strtod(stored, &end);

		if (*end == '\0' && isfinite(number))
		{
			if (moment && ((number == 0 && format.hides_zero) ||
						   append_moment(styles, format.meaning, number, out)))
				return STATED_NOTHING;
			length =
				snprintf(shown, sizeof(shown), "%.*g", SHOWN_DIGITS, number);
			stored = shown;
		}
	}
	if (format.meaning == MEANS_CODE && strspn(stored, "0123456789") == length)
	{
		append_code(format.mask, stored, out);
		return STATED_ENTRY;
	}
	appendBinaryStringInfo(out, stored, (int) length);
	return STATED_NUMBER;
}

bool
sheet_append_duration(double days, StringInfo out)
{
	return append_moment(&(SheetStyles){0}, MEANS_DURATION, days, out);
}
