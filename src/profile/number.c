/*
 * number.c
 *		Numbers as people and spreadsheets write them.
 *
 * PostgreSQL's to_number() must be told the format, takes its marks from the
 * server's locale and skips what does not fit.  Here the format is the
 * question, so a cell is read under both decimal marks at once.
 */
#include "postgres.h"

#include <utf8proc.h>

#include "mb/pg_wchar.h"

#include "profile/number.h"
#include "signature/decimal.h"

#define MAX_EXPONENT_DIGITS 3

/* So many digits after a plus sign, and nothing else, are a telephone's. */
#define TELEPHONE_DIGITS 8

#define MINUS_SIGN "\u2212"
#define EN_DASH "\u2013"
#define POUND_SIGN "\u00A3"
#define YEN_SIGN "\u00A5"
#define RUPEE_SIGN "\u20B9"
#define APOSTROPHE "\u2019"

/* The marks between a number's digits. */
typedef struct Marks
{
	int count;
	char kind[MAX_NUMBER_BYTES];	/* '.', ',', '\'' or ' ' */
	int position[MAX_NUMBER_BYTES]; /* digits before it */
} Marks;

/* What may stand before or after the digits, each at most once. */
typedef struct Affixes
{
	bool sign;
	bool bracket;
	bool point_money; /* a currency that is written with a decimal point */
} Affixes;

static const char *const currency_codes[] = {
	"EUR", "GBP", "USD", "CHF", "JPY", "CNY", "CAD", "AUD",
	"NZD", "INR", "BRL", "SEK", "NOK", "DKK", "PLN", "CZK"};

/*
 * Those that Unicode has no sign for.  A word precedes its own beginnings.
 * cell_may_start_with_currency() must let each through.
 */
static const char *const currency_words[] = {"kr.", "kr", "zł", "Kč", "Fr."};

/* Other names of one currency.  A bare "$" is taken for the American one. */
static const char *const currency_synonyms[][2] = {
	{"EUR", "\u20AC"}, {"GBP", POUND_SIGN}, {"USD", "$"},	{"US$", "$"},
	{"JPY", YEN_SIGN}, {"INR", RUPEE_SIGN}, {"BRL", "R$"},	{"CAD", "C$"},
	{"CA$", "C$"},	   {"AUD", "A$"},		{"AU$", "A$"},	{"NZD", "NZ$"},
	{"PLN", "zł"},	   {"CZK", "Kč"},		{"CHF", "Fr."}, {"kr.", "kr"}};

/* None is longer than the four bytes of one character. */
static NumberUnit
unit_of(const char *start, const char *end)
{
	NumberUnit unit = 0;

	for (; start < end; start++)
		unit = unit << BITS_PER_BYTE | (uint8) *start;
	return unit;
}

static NumberUnit
unit_named(const char *name)
{
	return unit_of(name, name + strlen(name));
}

NumberUnit
number_unit_meant(NumberUnit unit)
{
	for (size_t i = 0; unit != 0 && i < lengthof(currency_synonyms); i++)
		if (unit == unit_named(currency_synonyms[i][0]))
			return unit_named(currency_synonyms[i][1]);
	return unit;
}

static bool
take(const char **next, const char *word)
{
	size_t length = strlen(word);

	if (**next != *word || strncmp(*next, word, length) != 0)
		return false;
	*next += length;
	return true;
}

static bool
take_space(const char **next)
{
	int length = cell_space_length(*next);

	*next += length;
	return length > 0;
}

/* A sign such as "$", "US$" or the euro's, or a code that stands apart. */
static bool
take_currency(const char **next)
{
	const char *text = *next;
	const unsigned char *bytes = (const unsigned char *) text;
	int capitals = 0;

	while (capitals < 3 && text[capitals] >= 'A' && text[capitals] <= 'Z')
		capitals++;
	if (capitals < 3 && text[capitals] == '$')
		*next += capitals + 1;
	else if (IS_HIGHBIT_SET(*text) &&
			 utf8proc_category((int32) utf8_to_unicode(bytes)) ==
				 UTF8PROC_CATEGORY_SC)
		*next += pg_utf_mblen(bytes);
	else if (capitals == 3 &&
			 (text[3] == '\0' || cell_space_length(text + 3) > 0))
	{
		for (size_t i = 0; i < lengthof(currency_codes) && *next == text; i++)
			take(next, currency_codes[i]);
	}
	else if (ascii_is_letter(*text) &&
			 (text[1] == 'r' || IS_HIGHBIT_SET(text[1])))
	{
		for (size_t i = 0; i < lengthof(currency_words) && *next == text; i++)
			take(next, currency_words[i]);

		/* kr12 is a code. */
		if (ascii_is_digit(**next))
			*next = text;
	}
	return *next != text;
}

static bool
take_minus(const char **next)
{
	return take(next, "-") || take(next, MINUS_SIGN) || take(next, EN_DASH);
}

static void
read_prefix(const char **next, Affixes *seen, CellNumber *number)
{
	while (!ascii_is_digit(**next))
	{
		const char *start = *next;

		if (!seen->sign && take_minus(next))
			seen->sign = number->negative = true;
		else if (!seen->sign && take(next, "("))
			seen->sign = seen->bracket = number->negative = true;
		else if (!seen->sign && take(next, "+"))
			seen->sign = true;
		else if (number->unit == 0 &&
				 (take(next, "$") || take(next, POUND_SIGN) ||
				  take(next, YEN_SIGN) || take(next, RUPEE_SIGN)))
		{
			seen->point_money = true;
			number->unit = unit_of(start, *next);
		}
		else if (number->unit == 0 && take_currency(next))
			number->unit = unit_of(start, *next);
		else if (!take_space(next))
			break;
	}
}

static bool
read_suffix(const char *next, Affixes *seen, CellNumber *number)
{
	while (*next != '\0')
	{
		const char *start = next;

		if (seen->bracket && take(&next, ")"))
			seen->bracket = false;
		else if (!seen->sign && take_minus(&next))
			seen->sign = number->negative = true;
		else if (number->unit == 0 &&
				 (take(&next, "%") || take_currency(&next)))
			number->unit = unit_of(start, next);
		else if (!take_space(&next))
			return false;
	}
	return !seen->bracket;
}

/* Reads digits, and the marks that a digit follows. */
static void
read_digits(const char **next, Marks *marks, CellNumber *number)
{
	for (;;)
	{
		const char *after = *next;
		int count = number->digit_count;
		char kind;

		while (ascii_is_digit(*after))
			number->digits[count++] = *after++;
		number->digit_count = count;
		*next = after;

		kind = *after;
		if (kind == '.' || kind == ',' || kind == '\'')
			after++;
		else if (kind == '\0')
			return;
		else if (take(&after, APOSTROPHE))
			kind = '\'';
		else if (take_space(&after))
			kind = ' ';
		if (!ascii_is_digit(*after))
			return;

		marks->kind[marks->count] = kind;
		marks->position[marks->count++] = count;
		number->marked |= kind == '.' || kind == ',';
		*next = after;
	}
}

static void
read_exponent(const char **next, CellNumber *number)
{
	const char *digits = *next + 1;
	bool has_sign;
	int count = 0;

	if ((**next | 0x20) != 'e')
		return;
	has_sign = *digits == '+' || *digits == '-';
	digits += has_sign;
	while (count < MAX_EXPONENT_DIGITS && ascii_is_digit(digits[count]))
		count++;
	if (count == 0)
		return;

	number->exponent_length = (int) (digits + count - *next);
	memcpy(number->exponent, *next, number->exponent_length);
	number->bare_power = !has_sign && !number->marked;
	*next = digits + count;
}

/* Do the first `count` marks group the whole digits in threes, or in lakhs? */
static bool
groups_digits(const Marks *marks, int count, int whole_count)
{
	int step = count > 1 ? marks->position[1] - marks->position[0] : 3;

	if (marks->position[0] < 1 || marks->position[0] > step ||
		whole_count - marks->position[count - 1] != 3 ||
		!(step == 3 || (step == 2 && marks->kind[0] == ',')))
		return false;
	for (int i = 1; i < count; i++)
	{
		if (marks->kind[i] != marks->kind[0] ||
			marks->position[i] - marks->position[i - 1] != step)
			return false;
	}
	return true;
}

static void
try_decimal_mark(const Marks *marks, DecimalMark mark, CellNumber *number)
{
	char kind = mark == MARK_POINT ? '.' : ',';
	int groups = marks->count;
	int whole_count = number->digit_count;

	if (groups > 0 && marks->kind[groups - 1] == kind)
		whole_count = marks->position[--groups];
	if (groups > 0 && (marks->kind[0] == kind || number->digits[0] == '0' ||
					   number->exponent_length > 0 ||
					   !groups_digits(marks, groups, whole_count)))
		return;
	number->fits |= 1 << mark;
	number->whole_count[mark] = whole_count;
}

/* Four groups between points, none above 255. */
static bool
is_address(const Marks *marks, const CellNumber *number)
{
	if (marks->count != 3 || memcmp(marks->kind, "...", 3) != 0 ||
		(marks->position[0] == 3 && memcmp(number->digits, "255", 3) > 0))
		return false;
	for (int i = 0; i < 3; i++)
	{
		if (memcmp(number->digits + marks->position[i], "255", 3) > 0)
			return false;
	}
	return true;
}

/* A short cut for the commonest cells: 42 and -1.5, but not 1.50 or 1.234. */
static bool
parse_canonical(Cell cell, CellNumber *number)
{
	const char *first = cell.text + (cell.text[0] == '-');
	const char *next = first;
	int count = 0;
	int whole_count;
	bool marked;

	while (ascii_is_digit(*next))
		number->digits[count++] = *next++;
	whole_count = count;
	marked = *next == '.';
	for (next += marked; ascii_is_digit(*next);)
		number->digits[count++] = *next++;

	if (*next != '\0' || whole_count == 0 ||
		(*first == '0' && (whole_count > 1 || first != cell.text)) ||
		(marked &&
		 (next[-1] < '1' || (count - whole_count == 3 && whole_count <= 3))))
		return false;

	number->fits = 1 << MARK_POINT | !marked << MARK_COMMA;
	number->marked = marked;
	number->canonical = true;
	number->negative = first != cell.text;
	number->plain = !number->negative;
	number->digit_count = count;
	number->whole_count[MARK_POINT] = number->whole_count[MARK_COMMA] =
		whole_count;
	return true;
}

bool
cell_parse_number(Cell cell, CellNumber *number)
{
	const char *next = cell.text;
	Affixes seen = {0};
	Marks marks;

	if (cell.length > MAX_NUMBER_BYTES)
		return false;
	memset(number, 0, offsetof(CellNumber, digits));
	marks.count = 0;
	if (parse_canonical(cell, number))
		return true;

	read_prefix(&next, &seen, number);
	read_digits(&next, &marks, number);
	if (number->digit_count == 0)
	{
		/* The accounting format writes zero as a currency and a dash. */
		if (number->unit == 0 || !number->negative || seen.bracket)
			return false;
		number->digits[number->digit_count++] = '0';
	}
	else
		read_exponent(&next, number);
	if (!read_suffix(next, &seen, number))
		return false;

	try_decimal_mark(&marks, MARK_POINT, number);
	if (cell.stated != STATED_NUMBER &&
		!(seen.point_money && marks.count > 0 && marks.kind[0] == ',' &&
		  number->fits != 0))
		try_decimal_mark(&marks, MARK_COMMA, number);
	if (number->fits == 0)
		return false;

	number->plain = cell.length == number->digit_count + number->marked;
	number->code =
		(number->digits[0] == '0' &&
		 (marks.count > 0 ? marks.position[0] : number->digit_count) > 1) ||
		(cell.text[0] == '+' && !number->marked &&
		 number->digit_count >= TELEPHONE_DIGITS) ||
		is_address(&marks, number);
	return true;
}

/* A short cut for a number that starts with its first significant digit. */
static void
append_without_zeros(StringInfo out, const CellNumber *number, int whole_count)
{
	int count = number->digit_count;
	char *next;

	while (count > whole_count && number->digits[count - 1] == '0')
		count--;
	if (out->len + count + 2 >= out->maxlen)
		enlargeStringInfo(out, count + 2);
	next = out->data + out->len;
	*next = '-';
	next += number->negative;
	for (int i = 0; i < count; i++)
	{
		*next = '.';
		next += i == whole_count;
		*next++ = number->digits[i];
	}
	*next = '\0';
	out->len = (int) (next - out->data);
}

/* Appends the canonical text, by a decimal mark that the number fits. */
void
cell_append_number(StringInfo out, const CellNumber *number, DecimalMark mark)
{
	char plain[MAX_NUMBER_BYTES + 2];
	char *next = plain;
	int whole_count = number->whole_count[mark];

	Assert(number->fits & 1 << mark);
	if (number->exponent_length == 0 && whole_count > 0 &&
		number->digits[0] != '0')
	{
		append_without_zeros(out, number, whole_count);
		return;
	}
	if (number->negative)
		*next++ = '-';
	for (int i = 0; i < number->digit_count; i++)
	{
		if (i == whole_count)
			*next++ = '.';
		*next++ = number->digits[i];
	}
	for (int i = 0; i < number->exponent_length; i++)
		*next++ = number->exponent[i];
	if (!canonical_decimal(out, plain, (int) (next - plain)))
		elog(ERROR, "number has no canonical text");
}
