/*
 * decimal.c
 *		The canonical text of a number.
 */
#include "postgres.h"

#include "signature/decimal.h"

/* Enough for any float8, and it bounds the zeros that a short input adds. */
#define MAX_EXPONENT 999

/* A number's digits, counted from the first as if it had no point. */
typedef struct Digits
{
	const char *whole;
	const char *fraction;
	int whole_count;
	int count;
} Digits;

/* Zeros go on for ever at both ends. */
static inline char
digit_at(const Digits *digits, int position)
{
	if (position < 0 || position >= digits->count)
		return '0';
	if (position < digits->whole_count)
		return digits->whole[position];
	return digits->fraction[position - digits->whole_count];
}

static const char *
skip_digits(const char *next, const char *end)
{
	while (next < end && *next >= '0' && *next <= '9')
		next++;
	return next;
}

static const char *
skip_sign(const char *next, const char *end, bool *negative)
{
	*negative = next < end && *next == '-';
	return next < end && (*next == '-' || *next == '+') ? next + 1 : next;
}

/* Reads what follows the digits, which is nothing or an exponent. */
static bool
read_exponent(const char *next, const char *end, int *exponent)
{
	bool negative;

	*exponent = 0;
	if (next == end)
		return true;
	if (*next != 'e' && *next != 'E')
		return false;
	next = skip_sign(next + 1, end, &negative);
	if (next == end || skip_digits(next, end) != end)
		return false;
	for (; next < end; next++)
	{
		*exponent = *exponent * 10 + (*next - '0');
		if (*exponent > MAX_EXPONENT)
			return false;
	}
	if (negative)
		*exponent = -*exponent;
	return true;
}

/* Appends the digits, with a point before the one at position `point`. */
static void
append_digits(StringInfo out, const Digits *digits, int point, bool negative)
{
	int first = 0;
	int end = digits->count;
	char *next;

	while (first < end && digit_at(digits, first) == '0')
		first++;
	while (first < end && digit_at(digits, end - 1) == '0')
		end--;
	if (first == end)
	{
		appendStringInfoChar(out, '0');
		return;
	}
	first = Min(first, point - 1);
	end = Max(end, point);

	enlargeStringInfo(out, end - first + 2);
	next = out->data + out->len;
	if (negative)
		*next++ = '-';
	for (int position = first; position < end; position++)
	{
		if (position == point)
			*next++ = '.';
		*next++ = digit_at(digits, position);
	}
	*next = '\0';
	out->len = (int) (next - out->data);
}

bool
canonical_decimal(StringInfo out, const char *number, int length)
{
	const char *end = number + length;
	const char *next;
	Digits digits;
	bool negative;
	int exponent;

	digits.whole = skip_sign(number, end, &negative);
	next = skip_digits(digits.whole, end);
	digits.whole_count = (int) (next - digits.whole);
	digits.fraction = next < end && *next == '.' ? next + 1 : next;
	next = skip_digits(digits.fraction, end);
	digits.count = digits.whole_count + (int) (next - digits.fraction);

	if (digits.count == 0 || !read_exponent(next, end, &exponent))
		return false;
	append_digits(out, &digits, digits.whole_count + exponent, negative);
	return true;
}
