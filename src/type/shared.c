/*
 * shared.c
 *		One copy in memory of a value that many parts of a plan use.
 *
 * Fetching a signature from TOAST costs more than comparing it.  In a scan or
 * a join one side is the same row after row, so each call site keeps its last.
 * The key is the TOAST pointer, which names a value that never changes; an
 * address in memory would prove nothing.
 *
 * Each partition of a table has call sites of its own, so the copies are
 * shared.  Each counts the memory contexts that hold it, and goes with the
 * last.
 */
#include "postgres.h"

#include "access/detoast.h"
#include "lib/ilist.h"
#include "utils/memutils.h"

#include "compat.h"
#include "type/shared.h"

#define ARGUMENTS 2

/* Only so many of the newest copies are looked at. */
#define RECENT_COPIES 16

typedef struct Copy
{
	dlist_node node;
	Size holders;
	char pointer[TOAST_POINTER_SIZE]; /* zeros, unless it came from disk */
	struct varlena *value;			  /* which follows in memory */
} Copy;

typedef struct Holder
{
	MemoryContextCallback callback;
	Copy *copy; /* or NULL */
} Holder;

/* What a call site knows of an argument. */
typedef struct Recent
{
	Holder holder;
	char pointer[TOAST_POINTER_SIZE];
} Recent;

static dlist_head copies = DLIST_STATIC_INIT(copies);

static void
let_go(void *arg)
{
	Holder *holder = arg;

	if (holder->copy != NULL && --holder->copy->holders == 0)
	{
		dlist_delete(&holder->copy->node);
		pfree(holder->copy);
	}
	holder->copy = NULL;
}

/* The holder is in `context`, and lets go when that is reset. */
static void
holder_begin(Holder *holder, MemoryContext context)
{
	*holder = (Holder){.callback = {.func = let_go, .arg = holder}};
	MemoryContextRegisterResetCallback(context, &holder->callback);
}

static Holder *
new_holder(void)
{
	Holder *holder = palloc(sizeof(Holder));

	holder_begin(holder, CurrentMemoryContext);
	return holder;
}

static Datum
hold(Holder *holder, Copy *copy)
{
	holder->copy = copy;
	copy->holders++;
	return PointerGetDatum(copy->value);
}

/* `value` is a TOAST pointer, or flat. */
static bool
is_copy_of(const Copy *copy, const struct varlena *value)
{
	if (VARATT_IS_EXTERNAL_ONDISK(value))
		return memcmp(copy->pointer, value, TOAST_POINTER_SIZE) == 0;
	return VARSIZE(copy->value) == VARSIZE(value) &&
		   memcmp(copy->value, value, VARSIZE(value)) == 0;
}

static Copy *
find_copy(const struct varlena *value)
{
	int left = RECENT_COPIES;
	dlist_iter iter;

	dlist_foreach(iter, &copies)
	{
		Copy *copy = dlist_container(Copy, node, iter.cur);

		if (is_copy_of(copy, value))
			return copy;
		if (--left == 0)
			break;
	}
	return NULL;
}

/* Finds or makes the copy.  The caller has to hold it before any error. */
static Copy *
get_copy(Datum datum)
{
	struct varlena *given = (struct varlena *) DatumGetPointer(datum);
	bool on_disk = VARATT_IS_EXTERNAL_ONDISK(given);
	Copy *copy = on_disk ? find_copy(given) : NULL;
	struct varlena *flat;

	if (copy != NULL)
		return copy;
	flat = pg_detoast_datum(given);
	if (!on_disk)
		copy = find_copy(flat);
	if (copy == NULL)
	{
		copy =
			MemoryContextAlloc(TopMemoryContext, sizeof(Copy) + VARSIZE(flat));
		*copy = (Copy){.value = memcpy(copy + 1, flat, VARSIZE(flat))};
		if (on_disk)
			memcpy(copy->pointer, given, TOAST_POINTER_SIZE);
		dlist_push_head(&copies, &copy->node);
	}
	if (flat != given)
		pfree(flat);
	return copy;
}

Datum
shared_copy(Datum value)
{
	Holder *holder = new_holder();

	return hold(holder, get_copy(value));
}

static Recent *
recent_of(FmgrInfo *call_site, int argument)
{
	if (call_site->fn_extra == NULL)
	{
		Recent *all = MemoryContextAllocZero(call_site->fn_mcxt,
											 ARGUMENTS * sizeof(Recent));

		for (int i = 0; i < ARGUMENTS; i++)
			holder_begin(&all[i].holder, call_site->fn_mcxt);
		call_site->fn_extra = all;
	}
	return (Recent *) call_site->fn_extra + argument;
}

/* Notes the value, and returns whether the last was the same. */
static bool
meets_again(Recent *recent, Datum value)
{
	if (memcmp(recent->pointer, DatumGetPointer(value), TOAST_POINTER_SIZE) ==
		0)
		return true;
	let_go(&recent->holder);
	memcpy(recent->pointer, DatumGetPointer(value), TOAST_POINTER_SIZE);
	return false;
}

static Copy *
keep(Recent *recent, Datum value)
{
	if (recent->holder.copy == NULL)
		hold(&recent->holder, get_copy(value));
	return recent->holder.copy;
}

Datum
shared_recall(FmgrInfo *call_site, int argument, Datum value)
{
	Recent *recent;

	if (!VARATT_IS_EXTERNAL_ONDISK(DatumGetPointer(value)) ||
		call_site == NULL)
		return value;
	recent = recent_of(call_site, argument);
	if (!meets_again(recent, value) &&
		find_copy((struct varlena *) DatumGetPointer(value)) == NULL)
		return value;
	return PointerGetDatum(keep(recent, value)->value);
}

Datum
shared_fetch(FmgrInfo *call_site, int argument, Datum value)
{
	Recent *recent = call_site != NULL ? recent_of(call_site, argument) : NULL;
	Holder *holder;

	if (!VARATT_IS_EXTERNAL_ONDISK(DatumGetPointer(value)))
		return value;
	if (recent == NULL)
		return shared_copy(value);
	meets_again(recent, value);
	holder = new_holder();
	return hold(holder, keep(recent, value));
}

PG_FUNCTION_INFO_V1(lshensemble_share);

Datum
lshensemble_share(PG_FUNCTION_ARGS)
{
	Datum value = PG_GETARG_DATUM(0);

	return VARATT_IS_EXTERNAL(DatumGetPointer(value)) ? shared_copy(value)
													  : value;
}
