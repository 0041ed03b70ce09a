/*
 * summary.c
 *		Takes a column's values into its signatures, counts and range.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "libpq/pqformat.h"
#include "miscadmin.h"
#include "utils/builtins.h"

#include "compat.h"
#include "profile/fold.h"
#include "profile/summary.h"
#include "signature/format.h"
#include "signature/hash.h"
#include "type/minhash.h"

/* While they are built, a column's signatures take this much for each hash. */
#define BYTES_PER_HASH 24

/* A loose match only proposes, so it needs no more than the usual size. */
#define LOOSE_SIZE SIGNATURE_DEFAULT_SIZE
#define LOOSE_MAX_SIZE 16384

/* A number with more digits before its point is compared by its text. */
#define MAX_WHOLE_DIGITS 18

/* Longer text is no code, and a sample of this many tells what a column is. */
#define MAX_CODE_BYTES 40
#define TEXTS_JUDGED 1024

SummaryPlan
summary_plan(int size, int max_size, int columns)
{
	int64 share = (int64) maintenance_work_mem * 1024 /
				  ((int64) BYTES_PER_HASH * Max(columns, 1));
	SummaryPlan plan = {.by_role = size == SIZE_BY_ROLE, .loose = true};

	if (plan.by_role)
	{
		/* Only a file can be so wide. */
		int least = columns > MaxHeapAttributeNumber ? SIGNATURE_MIN_SIZE
													 : SIGNATURE_DEFAULT_SIZE;

		max_size = max_size == 0 ? KEY_MAX_SIZE : max_size;
		size = Max(Min(KEY_SIZE, max_size), SIGNATURE_MIN_SIZE);
		while (size > share && size > least)
			size /= 2;
	}
	else if (max_size == 0)
		max_size = signature_default_max_size(size);
	minhash_check_sizes(size, max_size);
	plan.size = size;
	plan.max_size = Max(size, Min(max_size, share));
	return plan;
}

Summary *
summary_create(const SummaryPlan *plan)
{
	Summary *summary = palloc0(sizeof(Summary));

	summary->plan = *plan;
	summary->least.whole = PG_INT64_MAX;
	summary->greatest.whole = PG_INT64_MIN;
	summary->exact = builder_create(plan->size, plan->max_size);
	return summary;
}

static void
free_all(void *const *blocks, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (blocks[i] != NULL)
			pfree(blocks[i]);
}

static void
free_builder(SignatureBuilder *builder)
{
	if (builder != NULL)
	{
		void *blocks[] = {builder->draft.hashes, builder->seen,
						  builder->integers, builder};

		free_all(blocks, lengthof(blocks));
	}
}

void
summary_free(Summary *summary)
{
	void *blocks[] = {summary->least.text.data, summary->greatest.text.data,
					  summary->folded.data, summary};

	free_builder(summary->exact);
	free_builder(summary->loose);
	free_all(blocks, lengthof(blocks));
}

/* Empties a buffer of the summary, which is made when it is first needed. */
static StringInfo
cleared(const Summary *summary, StringInfo buffer)
{
	/* A file may have thousands of columns: initStringInfo takes 1 kB. */
	if (buffer->data == NULL)
	{
		buffer->maxlen = 2 * MAXINT8LEN;
		buffer->data =
			MemoryContextAlloc(summary->exact->context, buffer->maxlen);
	}
	buffer->len = 0;
	return buffer;
}

char *
number_bound_text(const NumberBound *bound)
{
	return bound->text.len > 0 ? pstrdup(bound->text.data)
							   : psprintf(INT64_FORMAT, bound->whole);
}

static int
whole_digits(const char *number, int length)
{
	const char *point = memchr(number, '.', length);

	return point != NULL ? (int) (point - number) : length;
}

/* Orders two canonical numbers.  The second ends in a zero byte. */
static int
compare_texts(const char *text, int length, const char *other)
{
	int other_length = (int) strlen(other);
	bool negative = text[0] == '-';
	int order;

	if (negative != (other[0] == '-'))
		return negative ? -1 : 1;
	order = whole_digits(text, length) - whole_digits(other, other_length);
	if (order == 0)
		order = memcmp(text, other, Min(length, other_length));
	if (order == 0)
		order = length - other_length;
	return negative ? -order : order;
}

/* The whole parts settle most comparisons, and the texts the rest. */
static int
compare_with_bound(int64 whole, const char *text, int length,
				   const NumberBound *bound)
{
	char own[MAXINT8LEN + 1];
	char other[MAXINT8LEN + 1];

	if (whole != bound->whole)
		return whole < bound->whole ? -1 : 1;
	if (length == 0 && bound->text.len == 0)
		return 0;
	if (length == 0)
	{
		length = pg_lltoa(whole, own);
		text = own;
	}
	if (bound->text.len > 0)
		return compare_texts(text, length, bound->text.data);
	pg_lltoa(bound->whole, other);
	return compare_texts(text, length, other);
}

static void
set_bound(Summary *summary, NumberBound *bound, int64 whole, const char *text,
		  int length)
{
	bound->whole = whole;
	bound->text.len = 0;
	if (length > 0)
		appendBinaryStringInfo(cleared(summary, &bound->text), text, length);
}

/* `length` is 0 if `whole` is the number itself. */
static inline void
widen(Summary *summary, int64 whole, const char *text, int length)
{
	bool first = summary->least.whole > summary->greatest.whole;

	if (first || compare_with_bound(whole, text, length, &summary->least) < 0)
		set_bound(summary, &summary->least, whole, text, length);
	if (first ||
		compare_with_bound(whole, text, length, &summary->greatest) > 0)
		set_bound(summary, &summary->greatest, whole, text, length);
}

void
summary_widen(Summary *summary, int64 value)
{
	widen(summary, value, NULL, 0);
}

/* Reads a sign and digits, and returns how many bytes those were. */
static inline int
read_whole(const char *text, int length, int64 *whole, bool *capped)
{
	bool negative = length > 0 && text[0] == '-';
	uint64 value = 0;
	int end = negative;

	while (end < length && text[end] >= '0' && text[end] <= '9')
	{
		uint64 digit = text[end++] - '0';

		value = value > PG_INT64_MAX / 10 ? PG_INT64_MAX : value * 10 + digit;
	}
	*capped = end - negative > MAX_WHOLE_DIGITS;
	value = Min(value, PG_INT64_MAX);
	*whole = negative ? -(int64) value : (int64) value;
	return end > negative ? end : 0;
}

__attribute__((flatten)) void
summary_add_other(Summary *summary, const char *utf8, int length)
{
	summary->counts.values++;
	builder_add(summary->exact, signature_hash(utf8, length));
}

__attribute__((flatten)) void
summary_add_count(Summary *summary, int64 count, const char *canonical,
				  int length)
{
	summary_add_other(summary, canonical, length);
	summary->counts.numbers++;
	if (count <= summary->least.whole || count >= summary->greatest.whole)
		widen(summary, count, NULL, 0);
}

__attribute__((flatten)) void
summary_add_number(Summary *summary, const char *canonical, int length)
{
	int64 whole;
	bool capped;
	int end = read_whole(canonical, length, &whole, &capped);

	summary_add_other(summary, canonical, length);
	if (end < length && summary->counts.fractions++ == 0 &&
		summary->plan.by_role)
		builder_shrink(summary->exact, MEASURE_SIZE, MEASURE_MAX_SIZE);
	if (end == 0)
		return;
	summary->counts.numbers++;
	if (whole <= summary->least.whole || whole >= summary->greatest.whole)
		widen(summary, whole, canonical, end < length || capped ? length : 0);
}

/* Text that spells whole numbers joins to them, so it has their range. */
static void
note_digits(Summary *summary, const char *utf8, int length)
{
	int64 whole;
	bool capped;

	if (length == 0)
		return;
	if (read_whole(utf8, length, &whole, &capped) < length || capped ||
		(length > 1 && utf8[utf8[0] == '-'] == '0'))
	{
		summary->has_words = true;
		return;
	}
	summary->counts.numbers++;
	summary_widen(summary, whole);
}

/* A code has a digit and at most one space, or is one word in capitals. */
static bool
looks_coded(const char *utf8, int length)
{
	int spaces = 0;
	bool has_digit = false;
	bool has_lower = false;

	if (length > MAX_CODE_BYTES)
		return false;
	for (int i = 0; i < length; i++)
	{
		spaces += utf8[i] == ' ';
		has_digit |= utf8[i] >= '0' && utf8[i] <= '9';
		has_lower |=
			IS_HIGHBIT_SET(utf8[i]) || (utf8[i] >= 'a' && utf8[i] <= 'z');
	}
	return spaces == 0 ? has_digit || !has_lower
					   : spaces == 1 && has_digit && !has_lower;
}

static uint32
loose_size(const SummaryPlan *plan)
{
	return Min(plan->size, LOOSE_SIZE);
}

static uint32
loose_max_size(const SummaryPlan *plan)
{
	return Max(loose_size(plan), Min(plan->max_size / 2, LOOSE_MAX_SIZE));
}

void
summary_shrink(Summary *summary, const SummaryPlan *plan)
{
	summary->plan = *plan;
	builder_shrink(summary->exact, plan->size, plan->max_size);
	if (summary->loose != NULL)
		builder_shrink(summary->loose, loose_size(plan), loose_max_size(plan));
}

/* Until now, the loose signature has been the exact one. */
static void
start_loose(Summary *summary)
{
	MemoryContext caller = MemoryContextSwitchTo(summary->exact->context);

	summary->loose = builder_create(loose_size(&summary->plan),
									loose_max_size(&summary->plan));
	builder_unite(summary->loose, builder_finish(summary->exact));
	MemoryContextSwitchTo(caller);
}

/* `hash` is that of the text as it is. */
static void
add_folded(Summary *summary, const char *utf8, int length, uint64 hash)
{
	StringInfo folded;

	if (length > 0 && profile_is_folded(utf8, length))
	{
		if (summary->loose != NULL)
			builder_add(summary->loose, hash);
		return;
	}
	folded = cleared(summary, &summary->folded);
	profile_fold(folded, utf8, length);
	if (summary->loose == NULL)
	{
		if (folded->len == length && memcmp(folded->data, utf8, length) == 0)
			return;
		start_loose(summary);
	}
	if (folded->len > 0)
		builder_add(summary->loose, signature_hash(folded->data, folded->len));
}

__attribute__((flatten)) void
summary_add_text(Summary *summary, const char *utf8, int length)
{
	SignatureBuilder *exact = summary->exact;
	uint64 hash = signature_hash(utf8, length);

	summary->counts.values++;
	/*
	 * A hash that is turned away is not in the filter, which is slow to reach.
	 */
	if (hash < exact->draft.theta && exact->seen != NULL &&
		exact->seen[hash & exact->seen_mask] == hash)
		return;
	if (!summary->has_words)
		note_digits(summary, utf8, length);
	if (summary->counts.texts < TEXTS_JUDGED)
	{
		summary->counts.texts++;
		summary->counts.coded += looks_coded(utf8, length);
	}
	if (summary->plan.loose)
		add_folded(summary, utf8, length, hash);
	builder_add(exact, hash);
}

void
summary_unite(Summary *summary, Summary *other)
{
	if (other->counts.numbers > 0)
	{
		widen(summary, other->least.whole, other->least.text.data,
			  other->least.text.len);
		widen(summary, other->greatest.whole, other->greatest.text.data,
			  other->greatest.text.len);
	}
	summary->counts.values += other->counts.values;
	summary->counts.numbers += other->counts.numbers;
	summary->counts.fractions += other->counts.fractions;
	summary->counts.texts += other->counts.texts;
	summary->counts.coded += other->counts.coded;
	summary->has_words |= other->has_words;

	if (other->loose != NULL && summary->loose == NULL)
		start_loose(summary);
	if (summary->loose != NULL)
		builder_unite(summary->loose,
					  builder_finish(other->loose != NULL ? other->loose
														  : other->exact));
	builder_unite(summary->exact, builder_finish(other->exact));
}

static void
write_bound(const NumberBound *bound, StringInfo out)
{
	pq_sendint64(out, bound->whole);
	pq_sendint32(out, bound->text.len);
	if (bound->text.len > 0)
		pq_sendbytes(out, bound->text.data, bound->text.len);
}

static void
read_bound(Summary *summary, NumberBound *bound, StringInfo in)
{
	int64 whole = pq_getmsgint64(in);
	int length = (int) pq_getmsgint(in, sizeof(uint32));

	set_bound(summary, bound, whole, pq_getmsgbytes(in, length), length);
}

static void
write_signature(SignatureBuilder *builder, StringInfo out)
{
	const Signature *signature = builder_finish(builder);
	int length = (int) packed_length(signature->count);

	pq_sendint32(out, length);
	enlargeStringInfo(out, length);
	packed_write(signature, (uint8 *) out->data + out->len);
	out->len += length;
}

static void
read_signature(SignatureBuilder *builder, StringInfo in)
{
	int length = (int) pq_getmsgint(in, sizeof(uint32));
	Signature signature;

	minhash_read((const uint8 *) pq_getmsgbytes(in, length), length,
				 &signature);
	builder_unite(builder, &signature);
	pfree(signature.hashes);
}

/* The form is for another process of this server, and is never stored. */
void
summary_write(Summary *summary, StringInfo out)
{
	pq_sendbytes(out, (const char *) &summary->plan, sizeof(SummaryPlan));
	pq_sendbytes(out, (const char *) &summary->counts, sizeof(SummaryCounts));
	pq_sendbyte(out, summary->has_words);
	write_bound(&summary->least, out);
	write_bound(&summary->greatest, out);
	pq_sendbyte(out, summary->loose != NULL);
	if (summary->loose != NULL)
		write_signature(summary->loose, out);
	write_signature(summary->exact, out);
}

Summary *
summary_read(const bytea *written)
{
	StringInfoData message = {.data = (char *) VARDATA_ANY(written),
							  .len = (int) VARSIZE_ANY_EXHDR(written)};
	StringInfo in = &message;
	SummaryPlan plan;
	Summary *summary;

	pq_copymsgbytes(in, (char *) &plan, sizeof(SummaryPlan));
	summary = summary_create(&plan);
	pq_copymsgbytes(in, (char *) &summary->counts, sizeof(SummaryCounts));
	summary->has_words = pq_getmsgbyte(in);
	read_bound(summary, &summary->least, in);
	read_bound(summary, &summary->greatest, in);
	if (pq_getmsgbyte(in))
	{
		start_loose(summary);
		read_signature(summary->loose, in);
	}
	read_signature(summary->exact, in);
	return summary;
}
