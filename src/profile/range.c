/*
 * range.c
 *		The least and the greatest of a column's numbers, exactly.
 *
 * The whole part, as an integer, settles most comparisons.  The texts settle
 * the rest.
 */
#include "postgres.h"

#include "profile/range.h"

#define WHOLE_CAP (PG_INT64_MAX / 10 - 1)

/* Orders a canonical number against a bound. */
static inline int
compare(const char *text, int64 whole, const CellBound *bound)
{
	const char *other = bound->text.data;
	bool negative = text[0] == '-';
	int order;

	if (whole != bound->whole)
		return whole < bound->whole ? -1 : 1;
	if (negative != (other[0] == '-'))
		return negative ? -1 : 1;
	order = (int) strcspn(text, ".") - (int) strcspn(other, ".");
	if (order == 0)
		order = strcmp(text, other);
	return negative ? -order : order;
}

static void
set_bound(CellBound *bound, Cell canonical, int64 whole)
{
	if (bound->text.data == NULL)
		initStringInfo(&bound->text);
	bound->text.len = 0;
	appendBinaryStringInfo(&bound->text, canonical.text, canonical.length);
	bound->whole = whole;
}

void
cell_widen_range(CellRange *range, Cell canonical)
{
	bool first = range->least.text.len == 0;
	bool negative = canonical.text[0] == '-';
	const char *next = canonical.text + negative;
	int64 whole = 0;

	for (; ascii_is_digit(*next); next++)
		whole = Min(whole * 10 + (*next - '0'), WHOLE_CAP);
	if (negative)
		whole = -whole;
	range->has_fractions |= *next == '.';

	if (first || compare(canonical.text, whole, &range->greatest) > 0)
		set_bound(&range->greatest, canonical, whole);
	if (first || compare(canonical.text, whole, &range->least) < 0)
		set_bound(&range->least, canonical, whole);
}
