/*
 * summary.h
 *		All that is kept of a column's values, from a table or from a file.
 *
 * Feed a Summary each value that is not NULL, as its canonical text.  Then put
 * it in a ColumnProfile, and profile_source (role.h) does the rest.
 */
#ifndef LSHENSEMBLE_PROFILE_SUMMARY_H
#define LSHENSEMBLE_PROFILE_SUMMARY_H

#include "lib/stringinfo.h"

#include "signature/builder.h"

/* As the argument "size" of a routine: the column's role chooses. */
#define SIZE_BY_ROLE 0

/* A column that can be a key is exact up to the first, and nearly so after. */
#define KEY_SIZE 16384
#define KEY_MAX_SIZE 65536

/* A measure keeps enough to be counted. */
#define MEASURE_SIZE 256
#define MEASURE_MAX_SIZE 512

typedef struct SummaryPlan
{
	uint32 size;
	uint32 max_size;
	bool by_role; /* the role may lower both */
	bool loose;	  /* also sketch text as profile_fold leaves it */
} SummaryPlan;

/* The least or the greatest number, exactly. */
typedef struct NumberBound
{
	int64 whole;		 /* the number cut towards zero, and capped */
	StringInfoData text; /* canonical; empty if `whole` is all of it */
} NumberBound;

/* These add up over the parts of a column. */
typedef struct SummaryCounts
{
	int64 values;
	int64 numbers;	 /* values within the range */
	int64 fractions; /* numbers that are not whole, and NaN and its like */
	int64 texts;	 /* the texts that were new, as far as could be told */
	int64 coded;	 /* those of them that look like codes */
} SummaryCounts;

typedef struct Summary
{
	SummaryPlan plan;
	SummaryCounts counts;
	NumberBound least;
	NumberBound greatest;
	bool has_words; /* some text is no whole number */

	SignatureBuilder *exact;
	SignatureBuilder *loose; /* NULL while folding has changed nothing */
	StringInfoData folded;
} Summary;

/*
 * The sizes for each of `columns` columns that are sketched together, and
 * share maintenance_work_mem.  `size` may be SIZE_BY_ROLE, and `max_size` 0
 * for the default.  Raises an error if either is out of range.
 */
extern SummaryPlan summary_plan(int size, int max_size, int columns);

/* The summary lives in the current memory context. */
extern Summary *summary_create(const SummaryPlan *plan);

/*
 * Goes on by a plan whose sizes are no greater, as if it had from the start.
 */
extern void summary_shrink(Summary *summary, const SummaryPlan *plan);
extern void summary_free(Summary *summary);

/* A number's text need not end in a zero byte. */
extern void summary_add_number(Summary *summary, const char *canonical,
							   int length);

/* The same for a whole number whose value is known. */
extern void summary_add_count(Summary *summary, int64 count,
							  const char *canonical, int length);
extern void summary_add_text(Summary *summary, const char *utf8, int length);

/* A date, a time, a truth value, a UUID or a row. */
extern void summary_add_other(Summary *summary, const char *utf8, int length);

/* The slow path of summary_add_integer. */
extern void summary_widen(Summary *summary, int64 value);

static inline void
summary_add_integer(Summary *summary, int64 value)
{
	if (unlikely(value <= summary->least.whole ||
				 value >= summary->greatest.whole))
		summary_widen(summary, value);
	summary->counts.values++;
	summary->counts.numbers++;
	builder_add_integer(summary->exact, value);
}

/* For the parts of a column that several processes read. */
extern void summary_unite(Summary *summary, Summary *other);
extern void summary_write(Summary *summary, StringInfo out);
extern Summary *summary_read(const bytea *written);

/* A bound's canonical text, newly allocated. */
extern char *number_bound_text(const NumberBound *bound);

#endif /* LSHENSEMBLE_PROFILE_SUMMARY_H */
