/*
 * date.c
 *		Dates and times as people and spreadsheets write them.
 *
 * PostgreSQL's date input follows DateStyle, takes "today" and "20240105" for
 * dates, knows only English, and cannot say that a cell has two readings.
 */
#include "postgres.h"

#include <math.h>
#include <time.h>

#include "datatype/timestamp.h"

#include "profile/date.h"

/* From "1/1/24" to a weekday, a month's name, a fraction and a zone. */
#define MIN_DATE_BYTES 6
#define MAX_DATE_BYTES 64

#define FRACTION_DIGITS 6
#define MAX_ZONE_HOURS 15

/* A name may be cut to this many letters. */
#define SHORTEST_NAME 3

#define LANGUAGES 7

/* In Chinese and Japanese. */
#define YEAR_SIGN "\u5E74"
#define MONTH_SIGN "\u6708"
#define DAY_SIGN "\u65E5"

/* A spreadsheet's number for 1970-01-01.  Five digits span 1927 to 2173. */
#define UNIX_EPOCH_DAY_NUMBER 25569
#define DAY_NUMBER_DIGITS 5

/* English, German, French, Spanish, Italian, Dutch and Portuguese. */
static const char *const month_names[MONTHS_PER_YEAR][LANGUAGES] = {
	{"january", "januar", "janvier", "enero", "gennaio", "januari", "janeiro"},
	{"february", "februar", "février", "febrero", "febbraio", "februari",
	 "fevereiro"},
	{"march", "märz", "mars", "marzo", "mrz", "maart", "março"},
	{"april", "avril", "abril", "aprile"},
	{"may", "mai", "mayo", "maggio", "mei", "maio"},
	{"june", "juni", "juin", "junio", "giugno", "junho"},
	{"july", "juli", "juillet", "julio", "luglio", "julho"},
	{"august", "août", "agosto", "augustus"},
	{"september", "septembre", "septiembre", "settembre", "setembro"},
	{"october", "oktober", "octobre", "octubre", "ottobre", "outubro"},
	{"november", "novembre", "noviembre", "novembro"},
	{"december", "dezember", "décembre", "diciembre", "dicembre", "dezembro"}};

static const char *const weekday_names[] = {
	"monday",	  "tuesday", "wednesday", "thursday", "friday",
	"saturday",	  "sunday",	 "montag",	  "dienstag", "mittwoch",
	"donnerstag", "freitag", "samstag",	  "sonntag"};

/* A number or a month's name, and what follows it. */
typedef struct Field
{
	int value;
	int digits; /* 0 for a name */
	char separator;
} Field;

/* Reads at most `most` digits, and returns how many there were. */
static int
read_integer(const char **next, int most, int *value)
{
	const char *text = *next;
	int digits = 0;
	int sum = 0;

	for (; digits < most && ascii_is_digit(text[digits]); digits++)
		sum = sum * 10 + (text[digits] - '0');
	*value = sum;
	*next = text + digits;
	return digits;
}

static void
skip_spaces(const char **next)
{
	int length;

	while ((length = cell_space_length(*next)) > 0)
		*next += length;
}

/* Takes a word given in lower case, whatever its case in the text. */
static bool
take_word(const char **next, const char *word)
{
	const char *text = *next;

	for (; *word != '\0'; word++, text++)
	{
		if (*word != (ascii_is_letter(*text) ? *text | 0x20 : *text))
			return false;
	}
	*next = text;
	return true;
}

static int
word_length(const char *text)
{
	int length = 0;

	while (ascii_is_letter(text[length]) || text[length] == '\xC3')
		length += text[length] == '\xC3' ? 2 : 1;
	return length;
}

static bool
starts_a_name(const char *word, int length, const char *const *names,
			  int count)
{
	for (int i = 0; i < count && names[i] != NULL; i++)
	{
		if (names[i][0] == (word[0] | 0x20) &&
			pg_strncasecmp(names[i], word, length) == 0)
			return true;
	}
	return false;
}

/* Tells all letters apart, in either case, and some other bytes. */
static inline int
start_number(const char *word)
{
	return (word[0] & 0x1F) << 10 | (word[1] & 0x1F) << 5 | (word[2] & 0x1F);
}

static void
mark_starts(uint8 *starts, const char *const *names, int count)
{
	for (int i = 0; i < count && names[i] != NULL; i++)
		starts[start_number(names[i]) / BITS_PER_BYTE] |=
			1 << start_number(names[i]) % BITS_PER_BYTE;
}

bool
cell_may_start_with_name(Cell cell)
{
	static uint8 starts[(1 << 15) / BITS_PER_BYTE];
	static bool marked = false;
	int number;

	if (unlikely(!marked))
	{
		for (int i = 0; i < MONTHS_PER_YEAR; i++)
			mark_starts(starts, month_names[i], LANGUAGES);
		mark_starts(starts, weekday_names, lengthof(weekday_names));
		marked = true;
	}
	if (cell.length < MIN_DATE_BYTES)
		return false;
	number = start_number(cell.text);
	return starts[number / BITS_PER_BYTE] >> number % BITS_PER_BYTE & 1;
}

/* Are there so many runs of digits?  Spares most text the search for names. */
static bool
has_numbers(const char *text, int count)
{
	for (; *text != '\0' && count > 0; text++)
		count -= ascii_is_digit(text[0]) && !ascii_is_digit(text[1]);
	return count == 0;
}

static bool
read_month_name(const char **next, int *month)
{
	int length = word_length(*next);

	if (length < SHORTEST_NAME || !has_numbers(*next + length, 1))
		return false;
	for (int i = 0; i < MONTHS_PER_YEAR; i++)
	{
		if (starts_a_name(*next, length, month_names[i], LANGUAGES))
		{
			*month = i + 1;
			*next += length;
			return true;
		}
	}
	return false;
}

static void
skip_weekday(const char **next)
{
	int length = word_length(*next);

	if (length >= SHORTEST_NAME &&
		starts_a_name(*next, length, weekday_names, lengthof(weekday_names)))
	{
		*next += length;
		*next += strspn(*next, ".,");
		skip_spaces(next);
	}
}

static bool
read_field(const char **next, Field *field)
{
	field->digits = read_integer(next, 4, &field->value);
	return field->digits > 0 || read_month_name(next, &field->value);
}

/* What parts two fields: "/", "-", ". ", "th ", ", ", " de " and the like. */
static bool
read_separator(const char **next, Field *field)
{
	const char *start;

	if (field->digits > 0 && ascii_is_letter(**next) &&
		!(take_word(next, "st") || take_word(next, "nd") ||
		  take_word(next, "rd") || take_word(next, "th") ||
		  take_word(next, "er")))
		return false;

	start = *next;
	field->separator = ' ';
	if (**next == '/' || **next == '-' || **next == '.' || **next == ',')
		field->separator = *(*next)++;
	if (!ascii_is_digit(**next))
	{
		skip_spaces(next);
		if (!take_word(next, "of "))
			take_word(next, "de ");
	}
	return *next != start;
}

static bool
read_fields(const char **next, Field *fields)
{
	if (!read_field(next, &fields[0]))
		return false;

	/* SAS and Stata write 25jan2024. */
	if (fields[0].digits == 2 && word_length(*next) == SHORTEST_NAME &&
		ascii_is_digit((*next)[SHORTEST_NAME]))
	{
		fields[0].separator = fields[1].separator = ' ';
		return read_field(next, &fields[1]) && read_field(next, &fields[2]) &&
			   fields[2].digits == 4;
	}
	if (**next == YEAR_SIGN[0] && take_word(next, YEAR_SIGN))
	{
		fields[0].separator = fields[1].separator = '-';
		return fields[0].digits == 4 && read_field(next, &fields[1]) &&
			   take_word(next, MONTH_SIGN) && read_field(next, &fields[2]) &&
			   take_word(next, DAY_SIGN);
	}
	return read_separator(next, &fields[0]) && read_field(next, &fields[1]) &&
		   read_separator(next, &fields[1]) && read_field(next, &fields[2]);
}

static int
days_in_month(int year, int month)
{
	bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);

	if (month == 2)
		return 28 + leap;
	return month == 4 || month == 6 || month == 9 || month == 11 ? 30 : 31;
}

static inline bool
is_day(int year, int month, int day)
{
	return year >= 1 && month >= 1 && month <= MONTHS_PER_YEAR && day >= 1 &&
		   (day <= 28 || day <= days_in_month(year, month));
}

/* False if there is no such day. */
static bool
resolve(const CellDate *date, CellDateOrder order, int earliest_year,
		int *year, int *month, int *day)
{
	if (!date->numeric)
		order = ORDER_DMY;
	*year = date->fields[order == ORDER_YMD ? 0 : 2];
	*month = date->fields[order == ORDER_MDY ? 0 : 1];
	*day = date->fields[order == ORDER_DMY ? 0 : order == ORDER_MDY ? 1 : 2];
	if (date->short_year)
		*year = earliest_year + (*year + 100 - earliest_year % 100) % 100;
	return is_day(*year, *month, *day);
}

/* Tells which field is which, as far as their spelling does. */
static bool
arrange(const Field *fields, CellDate *date)
{
	bool named = fields[0].digits == 0 || fields[1].digits == 0;
	bool year_first = fields[0].digits == 4;
	const Field *year = &fields[year_first ? 0 : 2];
	const Field *month = &fields[fields[0].digits == 0 ? 0 : 1];
	const Field *day = &fields[year_first ? 2 : fields[0].digits == 0 ? 1 : 0];
	char separator = fields[0].separator;

	if ((year->digits != 2 && year->digits != 4) || month->digits > 2 ||
		day->digits == 0 || day->digits > 2)
		return false;
	if (!named && (separator != fields[1].separator || separator == ' ' ||
				   separator == ','))
		return false;

	date->numeric = !named && !year_first;
	date->short_year = year->digits == 2;
	date->dotted = separator == '.';
	date->fields[0] = day->value;
	date->fields[1] = month->value;
	date->fields[2] = year->value;

	/* 1.2.10 is a version. */
	return !(date->numeric && date->dotted && date->short_year &&
			 day->digits + month->digits < 4);
}

/* Rounds to microseconds, as PostgreSQL's types do. */
static int
read_fraction(const char **next)
{
	int value;

	for (int i = read_integer(next, FRACTION_DIGITS, &value);
		 i < FRACTION_DIGITS; i++)
		value *= 10;
	value += **next >= '5' && **next <= '9';
	while (ascii_is_digit(**next))
		(*next)++;
	return value;
}

static bool
read_time(const char **next, int64 *time)
{
	int hour;
	int minute;
	int second = 0;
	int fraction = 0;
	bool afternoon;

	if (read_integer(next, 2, &hour) == 0 || !take_word(next, ":") ||
		read_integer(next, 2, &minute) != 2)
		return false;
	if (take_word(next, ":"))
	{
		if (read_integer(next, 2, &second) != 2)
			return false;
		if (take_word(next, ".") || take_word(next, ","))
			fraction = read_fraction(next);
	}

	skip_spaces(next);
	afternoon = take_word(next, "pm") || take_word(next, "p.m.");
	if (afternoon || take_word(next, "am") || take_word(next, "a.m."))
	{
		if (hour > 12)
			return false;
		hour = hour % 12 + (afternoon ? 12 : 0);
	}

	*time = hour * USECS_PER_HOUR + minute * USECS_PER_MINUTE +
			second * USECS_PER_SEC + fraction;
	return hour < HOURS_PER_DAY && minute < MINS_PER_HOUR &&
		   second < SECS_PER_MINUTE;
}

/* Moves the time to UTC, if a zone follows.  Only offsets are unambiguous. */
static bool
read_zone(const char **next, int64 *time)
{
	int sign;
	int hours;
	int minutes;

	skip_spaces(next);
	if (!take_word(next, "z") && !take_word(next, "utc"))
		take_word(next, "gmt");
	sign = take_word(next, "+") ? 1 : take_word(next, "-") ? -1 : 0;
	if (sign == 0)
		return true;
	if (read_integer(next, 2, &hours) == 0)
		return false;
	take_word(next, ":");
	read_integer(next, 2, &minutes);
	*time -= sign * (hours * USECS_PER_HOUR + minutes * USECS_PER_MINUTE);
	return hours <= MAX_ZONE_HOURS && minutes < MINS_PER_HOUR;
}

/* Reads what follows the day: nothing, or a time. */
static bool
read_rest(const char *next, CellDate *date)
{
	const char *start = next;
	const char *clock;
	int64 local;

	date->time = 0;
	date->has_offset = date->may_be_range = false;
	if (*next == '\0')
		return true;
	if (*next == 'T' || *next == ',')
		next++;
	skip_spaces(&next);
	clock = next;
	if (next == start || !read_time(&next, &date->time))
		return false;

	/* Programs write a T or seconds, and a range ends after it starts. */
	local = date->time;
	date->may_be_range = *start != 'T' && *next == '-' &&
						 next - clock <= (int) strlen("09:00 ") &&
						 strchr(next, ':') != NULL;
	if (!read_zone(&next, &date->time))
		return false;
	date->has_offset = date->time != local;
	date->may_be_range &= date->time - local > local;
	return *next == '\0';
}

bool
cell_parse_date(Cell cell, int earliest_year, CellDate *date)
{
	const char *next = cell.text;
	Field fields[3];
	int year;
	int month;
	int day;

	if (cell.length < MIN_DATE_BYTES || cell.length > MAX_DATE_BYTES)
		return false;
	if (!ascii_is_digit(*next))
	{
		if (word_length(next) < SHORTEST_NAME || !has_numbers(next, 2))
			return false;
		skip_weekday(&next);
	}
	if (!read_fields(&next, fields) || !arrange(fields, date) ||
		!read_rest(next, date))
		return false;

	date->canonical = false;
	date->fits = 0;
	for (int order = ORDER_DMY; order <= ORDER_YMD; order++)
	{
		if (date->numeric && order == ORDER_YMD && !date->short_year)
			break;
		if (resolve(date, order, earliest_year, &year, &month, &day))
			date->fits |= 1 << order;
	}
	return date->fits != 0;
}

static int
digits_value(const char *digits, int count)
{
	int value;

	read_integer(&digits, count, &value);
	return value;
}

/* Of two digits; or a negative number, even as a century with its years. */
static inline int
pair_at(const char *text)
{
	return ascii_is_digit(text[0]) && ascii_is_digit(text[1])
			   ? (text[0] - '0') * 10 + (text[1] - '0')
			   : -10000;
}

bool
cell_parse_usual_date(Cell cell, CellDate *date)
{
	const char *text = cell.text;
	int *fields = date->fields;

	if (cell.length != (int) strlen("2024-01-25"))
		return false;
	if (text[4] == '-' && text[7] == '-')
	{
		*date =
			(CellDate){.canonical = true,
					   .fields = {pair_at(text + 8), pair_at(text + 5),
								  pair_at(text) * 100 + pair_at(text + 2)}};
		date->fits = is_day(fields[2], fields[1], fields[0])
						 ? 1 << ORDER_DMY | 1 << ORDER_MDY | 1 << ORDER_YMD
						 : 0;
	}
	else if (text[2] == '/' && text[5] == '/')
	{
		*date = (CellDate){
			.numeric = true,
			.fields = {pair_at(text), pair_at(text + 3),
					   pair_at(text + 6) * 100 + pair_at(text + 8)}};
		date->fits = is_day(fields[2], fields[1], fields[0]) << ORDER_DMY |
					 is_day(fields[2], fields[0], fields[1]) << ORDER_MDY;
	}
	else
		return false;
	return date->fits != 0;
}

void
cell_date_from_day(int day, int64 time, CellDate *date)
{
	time_t moment = ((time_t) day - UNIX_EPOCH_DAY_NUMBER) * SECS_PER_DAY;
	struct tm parts;

	gmtime_r(&moment, &parts);
	*date = (CellDate){
		.fits = 1 << ORDER_DMY,
		.fields = {parts.tm_mday, parts.tm_mon + 1, parts.tm_year + 1900},
		.time = time};
}

/* The fraction is the time of day, which is good to about a second. */
static void
read_day_number(const CellNumber *number, CellDate *date)
{
	double fraction = 0;

	for (int i = number->digit_count - 1; i >= DAY_NUMBER_DIGITS; i--)
		fraction = (fraction + (number->digits[i] - '0')) / 10;
	cell_date_from_day(digits_value(number->digits, DAY_NUMBER_DIGITS),
					   (int64) rint(fraction * SECS_PER_DAY) * USECS_PER_SEC,
					   date);
}

bool
cell_date_from_number(const CellNumber *number, CellDate *date)
{
	int year;
	int month;
	int day;

	*date = (CellDate){.fits = 1 << ORDER_DMY};
	if (number->negative || number->unit == '%' || number->exponent_length > 0)
		return false;
	if (!number->marked && number->digit_count == (int) strlen("20240125"))
	{
		date->fields[0] = digits_value(number->digits + 6, 2);
		date->fields[1] = digits_value(number->digits + 4, 2);
		date->fields[2] = digits_value(number->digits, 4);
		return resolve(date, ORDER_DMY, 0, &year, &month, &day);
	}
	if (number->whole_count[MARK_POINT] != DAY_NUMBER_DIGITS &&
		number->whole_count[MARK_COMMA] != DAY_NUMBER_DIGITS)
		return false;
	read_day_number(number, date);
	return true;
}

bool
cell_parse_time(Cell cell, int64 *time)
{
	const char *next = cell.text;

	return read_time(&next, time) && *next == '\0';
}

static char *
put_two_digits(char *next, int value)
{
	*next++ = (char) ('0' + value / 10);
	*next++ = (char) ('0' + value % 10);
	return next;
}

/* Puts down three fields of two digits, with a separator between them. */
static char *
put_fields(char *next, int first, int second, int third, char separator)
{
	next = put_two_digits(next, first);
	*next++ = separator;
	next = put_two_digits(next, second);
	*next++ = separator;
	return put_two_digits(next, third);
}

/* Appends the canonical text, by an order that the date fits. */
void
cell_append_date(StringInfo out, const CellDate *date, CellDateOrder order,
				 int earliest_year)
{
	int64 time = date->time;
	char text[sizeof("10000-01-01 ")];
	char *next = text;
	int year;
	int month;
	int day;

	Assert(date->fits & 1 << order);
	resolve(date, order, earliest_year, &year, &month, &day);
	if (time < 0)
	{
		time += USECS_PER_DAY;
		if (--day == 0)
		{
			year -= month == 1;
			month = month == 1 ? MONTHS_PER_YEAR : month - 1;
			day = days_in_month(year, month);
		}
	}
	else if (time >= USECS_PER_DAY)
	{
		time -= USECS_PER_DAY;
		if (++day > days_in_month(year, month))
		{
			year += month == MONTHS_PER_YEAR;
			month = month % MONTHS_PER_YEAR + 1;
			day = 1;
		}
	}

	if (year >= 10000)
		*next++ = '1';
	next = put_two_digits(next, year / 100 % 100);
	next = put_fields(next, year % 100, month, day, '-');
	if (time != 0)
		*next++ = ' ';
	appendBinaryStringInfo(out, text, (int) (next - text));
	if (time != 0)
		cell_append_time(out, time);
}

void
cell_append_time(StringInfo out, int64 time)
{
	int fraction = (int) (time % USECS_PER_SEC);
	char text[sizeof("23:59:59.999999")];
	char *next =
		put_fields(text, (int) (time / USECS_PER_HOUR),
				   (int) (time / USECS_PER_MINUTE % MINS_PER_HOUR),
				   (int) (time / USECS_PER_SEC % SECS_PER_MINUTE), ':');

	if (fraction != 0)
		*next++ = '.';
	for (int unit = USECS_PER_SEC / 10; fraction != 0; unit /= 10)
	{
		*next++ = (char) ('0' + fraction / unit);
		fraction %= unit;
	}
	appendBinaryStringInfo(out, text, (int) (next - text));
}
