/*
 * aggregate.c
 *		Makes signatures: of rows, of an array, and of other signatures.
 *
 * The state of both aggregates is a builder.  Finishing one changes nothing
 * that it will answer later, so they serve as window functions too.
 */
#include "postgres.h"

#include "utils/array.h"
#include "utils/arrayaccess.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "compat.h"
#include "signature/builder.h"
#include "type/canonical.h"
#include "type/minhash.h"

PG_FUNCTION_INFO_V1(lshensemble_agg_add);
PG_FUNCTION_INFO_V1(lshensemble_agg_unite);
PG_FUNCTION_INFO_V1(lshensemble_agg_combine);
PG_FUNCTION_INFO_V1(lshensemble_agg_finish);
PG_FUNCTION_INFO_V1(lshensemble_agg_deserialize);
PG_FUNCTION_INFO_V1(minhash_of);
PG_FUNCTION_INFO_V1(minhash_union);
PG_FUNCTION_INFO_V1(minhash_resize);

/* What minhash_of keeps between calls. */
typedef struct ElementType
{
	Oid type;
	int16 length;
	bool by_value;
	char alignment;
	Canonical *canonical;
	MemoryContext scratch; /* for one element's garbage */
} ElementType;

static SignatureBuilder *
state_argument(FunctionCallInfo fcinfo, int argument)
{
	return PG_ARGISNULL(argument)
			   ? NULL
			   : (SignatureBuilder *) PG_GETARG_POINTER(argument);
}

static Datum
return_state(FunctionCallInfo fcinfo, SignatureBuilder *state)
{
	fcinfo->isnull = state == NULL;
	PG_RETURN_POINTER(state);
}

/* The aggregate's state, with parameters no larger than these. */
static SignatureBuilder *
prepare_state(FunctionCallInfo fcinfo, uint32 size, uint32 max_size)
{
	SignatureBuilder *state = state_argument(fcinfo, 0);
	MemoryContext aggregate;
	MemoryContext caller;

	if (state != NULL)
	{
		builder_shrink(state, size, max_size);
		return state;
	}
	if (!AggCheckCallContext(fcinfo, &aggregate))
		elog(ERROR, "aggregate support function called outside an aggregate");
	caller = MemoryContextSwitchTo(aggregate);
	state = builder_create(size, max_size);
	MemoryContextSwitchTo(caller);
	return state;
}

/* A row that may be the first, be null or bring other parameters. */
static pg_noinline Datum
add_unusual_row(FunctionCallInfo fcinfo)
{
	Canonical *canonical = canonical_for_argument(fcinfo->flinfo, 1);
	SignatureBuilder *state;
	int32 size;
	int32 max_size;

	minhash_size_arguments(fcinfo, 2, &size, &max_size);
	if (PG_ARGISNULL(1) || canonical_skips(canonical, PG_GETARG_DATUM(1)))
		return return_state(fcinfo, state_argument(fcinfo, 0));
	state = prepare_state(fcinfo, size, max_size);
	canonical_add(canonical, state, PG_GETARG_DATUM(1));
	PG_RETURN_POINTER(state);
}

/* Does the row give the state's parameters again, or none? */
static inline bool
same_sizes(FunctionCallInfo fcinfo, const Signature *draft)
{
	if (likely(PG_NARGS() == 2))
		return true;
	if (PG_ARGISNULL(2) || PG_GETARG_UINT32(2) != draft->size)
		return false;
	return PG_NARGS() == 3 ||
		   (!PG_ARGISNULL(3) && PG_GETARG_UINT32(3) == draft->max_size);
}

/* Parameters that vary by row count as their least, as in a union. */
Datum
lshensemble_agg_add(PG_FUNCTION_ARGS)
{
	SignatureBuilder *state = state_argument(fcinfo, 0);
	Canonical *canonical = fcinfo->flinfo->fn_extra;

	if (unlikely(state == NULL || canonical == NULL ||
				 !same_sizes(fcinfo, &state->draft)))
		return add_unusual_row(fcinfo);
	if (!PG_ARGISNULL(1))
		canonical_add(canonical, state, PG_GETARG_DATUM(1));
	PG_RETURN_POINTER(state);
}

static Datum
unite_with_state(FunctionCallInfo fcinfo, const Signature *signature)
{
	SignatureBuilder *state =
		prepare_state(fcinfo, signature->size, signature->max_size);

	builder_unite(state, signature);
	PG_RETURN_POINTER(state);
}

Datum
lshensemble_agg_unite(PG_FUNCTION_ARGS)
{
	Signature signature;

	if (PG_ARGISNULL(1))
		return return_state(fcinfo, state_argument(fcinfo, 0));
	minhash_unpack(PG_GETARG_DATUM(1), &signature);
	return unite_with_state(fcinfo, &signature);
}

Datum
lshensemble_agg_combine(PG_FUNCTION_ARGS)
{
	if (PG_ARGISNULL(1))
		return return_state(fcinfo, state_argument(fcinfo, 0));
	return unite_with_state(fcinfo, builder_finish(state_argument(fcinfo, 1)));
}

/* Also serializes the state, as its signature says all there is to say. */
Datum
lshensemble_agg_finish(PG_FUNCTION_ARGS)
{
	return minhash_pack(builder_finish(state_argument(fcinfo, 0)));
}

static SignatureBuilder *
builder_from(Datum minhash)
{
	Signature signature;
	SignatureBuilder *builder;

	minhash_unpack(minhash, &signature);
	builder = builder_create(signature.size, signature.max_size);
	builder_unite(builder, &signature);
	return builder;
}

Datum
lshensemble_agg_deserialize(PG_FUNCTION_ARGS)
{
	PG_RETURN_POINTER(builder_from(PG_GETARG_DATUM(0)));
}

Datum
minhash_union(PG_FUNCTION_ARGS)
{
	SignatureBuilder *builder;
	Signature second;

	if (PG_ARGISNULL(0) || PG_ARGISNULL(1))
	{
		int given = PG_ARGISNULL(0) ? 1 : 0;

		fcinfo->isnull = PG_ARGISNULL(given);
		return PG_GETARG_DATUM(given);
	}
	builder = builder_from(PG_GETARG_DATUM(0));
	minhash_unpack(PG_GETARG_DATUM(1), &second);
	builder_unite(builder, &second);
	return minhash_pack(builder_finish(builder));
}

Datum
minhash_resize(PG_FUNCTION_ARGS)
{
	SignatureBuilder *builder = builder_from(PG_GETARG_DATUM(0));
	int32 size;
	int32 max_size;

	minhash_size_arguments(fcinfo, 1, &size, &max_size);
	builder_shrink(builder, size, max_size);
	return minhash_pack(builder_finish(builder));
}

static const ElementType *
element_type(FmgrInfo *call_site, Oid type)
{
	ElementType *element = call_site->fn_extra;

	if (element != NULL && element->type == type)
		return element;
	element = MemoryContextAlloc(call_site->fn_mcxt, sizeof(ElementType));
	element->type = type;
	get_typlenbyvalalign(type, &element->length, &element->by_value,
						 &element->alignment);
	element->canonical = canonical_create(type, call_site->fn_mcxt);
	element->scratch = AllocSetContextCreate(call_site->fn_mcxt, "minhash_of",
											 ALLOCSET_DEFAULT_SIZES);
	call_site->fn_extra = element;
	return element;
}

Datum
minhash_of(PG_FUNCTION_ARGS)
{
	AnyArrayType *array = PG_GETARG_ANY_ARRAY_P(0);
	const ElementType *element =
		element_type(fcinfo->flinfo, AARR_ELEMTYPE(array));
	int count = ArrayGetNItems(AARR_NDIM(array), AARR_DIMS(array));
	SignatureBuilder *builder;
	MemoryContext caller;
	array_iter iterator;
	int32 size;
	int32 max_size;

	minhash_size_arguments(fcinfo, 1, &size, &max_size);
	builder = builder_create(size, max_size);
	builder_expect(builder, count);

	caller = MemoryContextSwitchTo(element->scratch);
	array_iter_setup(&iterator, array);
	for (int i = 0; i < count; i++)
	{
		bool is_null;
		Datum value = array_iter_next(&iterator, &is_null, i, element->length,
									  element->by_value, element->alignment);

		if (!is_null)
			canonical_add(element->canonical, builder, value);
		if (!element->scratch->isReset)
			MemoryContextReset(element->scratch);
		CHECK_FOR_INTERRUPTS();
	}
	MemoryContextSwitchTo(caller);
	return minhash_pack(builder_finish(builder));
}
