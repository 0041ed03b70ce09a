/*
 * canonical.c
 *		The canonical text of a SQL value, and its hash.
 *
 * Domains and rows are taken apart here, and scalar.c writes what is left.
 * Text and integers, which most keys are, are hashed without that detour.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_type.h"
#include "executor/tuptable.h"
#include "mb/pg_wchar.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/typcache.h"

#include "compat.h"
#include "signature/hash.h"
#include "type/canonical.h"

PG_FUNCTION_INFO_V1(lshensemble_canonical_text);
PG_FUNCTION_INFO_V1(lshensemble_is_sketchable);

/* The type itself, or a field's, if it has no canonical text. */
static Oid
unsupported_part(Oid type)
{
	Oid base = getBaseType(type);
	Oid unsupported = InvalidOid;
	ScalarRule rule;
	TupleDesc fields;

	check_stack_depth();
	if (base == RECORDOID || scalar_rule(base, &rule))
		return InvalidOid;
	if (!type_is_rowtype(base))
		return type;
	fields = lookup_rowtype_tupdesc(base, -1);
	for (int i = 0; i < fields->natts && !OidIsValid(unsupported); i++)
		if (!TupleDescAttr(fields, i)->attisdropped)
			unsupported = unsupported_part(TupleDescAttr(fields, i)->atttypid);
	ReleaseTupleDesc(fields);
	return unsupported;
}

static void
choose_writer(Writer *writer, Oid type)
{
	Oid unsupported = unsupported_part(type);

	if (OidIsValid(unsupported))
		ereport(
			ERROR,
			(errcode(ERRCODE_DATATYPE_MISMATCH),
			 errmsg("cannot sketch values of type %s",
					format_type_be(unsupported)),
			 errdetail("The type has no canonical text."),
			 type_is_array_domain(unsupported)
				 ? errhint(
					   "Sketch an array's elements with minhash_of(), or cast it to text.")
				 : errhint(
					   "Cast the values to text, or to another supported type.")));
	writer->is_row = !scalar_rule(getBaseType(type), &writer->scalar);
	writer->type = type;
}

Canonical *
canonical_create(Oid type, MemoryContext context)
{
	Canonical *canonical = MemoryContextAllocZero(context, sizeof(Canonical));
	Oid base = getBaseType(type);

	choose_writer(&canonical->writer, type);
	canonical->context = context;
	if (base == VARCHAROID)
		base = TEXTOID;
	if (base != TEXTOID || GetDatabaseEncoding() == PG_UTF8)
		canonical->shortcut = base;
	return canonical;
}

Canonical *
canonical_for_argument(FmgrInfo *call_site, int argument)
{
	if (call_site->fn_extra == NULL)
	{
		Oid type = get_fn_expr_argtype(call_site, argument);

		if (!OidIsValid(type))
			elog(ERROR, "could not determine the type of the values");
		call_site->fn_extra = canonical_create(type, call_site->fn_mcxt);
	}
	return call_site->fn_extra;
}

/* Makes the row's writers fit its fields. */
static void
choose_field_writers(Writer *row, TupleDesc fields, MemoryContext context)
{
	if (row->field_count < fields->natts)
	{
		row->fields =
			MemoryContextAllocZero(context, fields->natts * sizeof(Writer));
		row->field_count = fields->natts;
	}
	for (int i = 0; i < fields->natts; i++)
	{
		Form_pg_attribute field = TupleDescAttr(fields, i);

		if (!field->attisdropped && field->atttypid != row->fields[i].type)
			choose_writer(&row->fields[i], field->atttypid);
	}
}

/* Appends to the buffer.  Returns false if the value is to be skipped. */
static bool
append_value(Canonical *canonical, Writer *writer, Datum value)
{
	HeapTupleHeader row;
	TupleDesc fields;
	TupleTableSlot *slot;
	bool complete = true;
	int written = 0;

	if (!writer->is_row)
	{
		scalar_append(&writer->scalar, &canonical->buffer, value);
		return true;
	}

	check_stack_depth();
	row = (HeapTupleHeader) PG_DETOAST_DATUM(value);
	fields = lookup_rowtype_tupdesc(HeapTupleHeaderGetTypeId(row),
									HeapTupleHeaderGetTypMod(row));
	choose_field_writers(writer, fields, canonical->context);

	/*
	 * The server takes the row apart.  DatumGetHeapTupleHeader is a function
	 * in some minor releases only, and would keep us from loading in others.
	 */
	slot = MakeSingleTupleTableSlot(fields, &TTSOpsVirtual);
	ExecStoreHeapTupleDatum(PointerGetDatum(row), slot);

	for (int i = 0; i < fields->natts && complete; i++)
	{
		if (TupleDescAttr(fields, i)->attisdropped)
			continue;
		if (written++ > 0)
			appendStringInfoChar(&canonical->buffer, '\0');
		complete =
			!slot->tts_isnull[i] &&
			append_value(canonical, &writer->fields[i], slot->tts_values[i]);
	}
	ExecDropSingleTupleTableSlot(slot);
	ReleaseTupleDesc(fields);
	return complete;
}

/* The value's text until the next call, or NULL if it is to be skipped. */
static const StringInfoData *
write_value(Canonical *canonical, Datum value)
{
	if (canonical->buffer.data == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(canonical->context);

		initStringInfo(&canonical->buffer);
		MemoryContextSwitchTo(caller);
	}
	resetStringInfo(&canonical->buffer);
	return append_value(canonical, &canonical->writer, value)
			   ? &canonical->buffer
			   : NULL;
}

void
canonical_add_any(Canonical *canonical, SignatureBuilder *builder, Datum value)
{
	const StringInfoData *utf8 = write_value(canonical, value);

	if (utf8 != NULL)
		builder_add(builder, signature_hash(utf8->data, utf8->len));
}

__attribute__((flatten)) void
canonical_add_text(SignatureBuilder *builder, Datum value)
{
	const text *flat = (text *) DatumGetPointer(value);

	if (unlikely(VARATT_IS_EXTERNAL(flat) || VARATT_IS_COMPRESSED(flat)))
		flat = DatumGetTextPP(value);
	builder_add(builder,
				signature_hash(VARDATA_ANY(flat), VARSIZE_ANY_EXHDR(flat)));
}

bool
canonical_skips(Canonical *canonical, Datum value)
{
	return canonical->writer.is_row && write_value(canonical, value) == NULL;
}

Datum
lshensemble_canonical_text(PG_FUNCTION_ARGS)
{
	Canonical *canonical = canonical_for_argument(fcinfo->flinfo, 0);

	if (canonical->writer.is_row)
		ereport(ERROR,
				(errcode(ERRCODE_DATATYPE_MISMATCH),
				 errmsg("the canonical text of a row does not fit type text"),
				 errdetail("Its fields are joined by zero bytes."),
				 errhint("Take the text of each field.")));
	PG_RETURN_TEXT_P(
		scalar_from_utf8(write_value(canonical, PG_GETARG_DATUM(0))));
}

Datum
lshensemble_is_sketchable(PG_FUNCTION_ARGS)
{
	Oid type = PG_GETARG_OID(0);

	/* The type may have been dropped since the caller read the catalogs. */
	PG_RETURN_BOOL(get_typtype(type) != '\0' &&
				   !OidIsValid(unsupported_part(type)));
}
