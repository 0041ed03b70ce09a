/*
 * canonical.h
 *		The canonical text of a SQL value, and its hash.
 *
 * Values that a person would join have the same text, whatever their types,
 * the settings and the database's encoding.
 */
#ifndef LSHENSEMBLE_CANONICAL_H
#define LSHENSEMBLE_CANONICAL_H

#include "catalog/pg_type_d.h"

#include "signature/builder.h"
#include "type/scalar.h"

/* How to write one type, or one field of a row. */
typedef struct Writer
{
	Oid type; /* as declared: it may be a domain */
	bool is_row;
	ScalarRule scalar;

	/* A record's fields are known only from a value, and may vary. */
	int field_count;
	struct Writer *fields;
} Writer;

/* Knows how to write the values of one type. */
typedef struct Canonical
{
	Oid shortcut; /* the base type, if canonical_add may go by it */
	Writer writer;
	StringInfoData buffer; /* allocated on first use */
	MemoryContext context;
} Canonical;

/*
 * Raises an error if the type has no canonical text.  The result lives in
 * `context`.
 */
extern Canonical *canonical_create(Oid type, MemoryContext context);

/* The same, but kept in fn_extra, for the type of a call's argument. */
extern Canonical *canonical_for_argument(FmgrInfo *call_site, int argument);

/* Is the value a row with a null field? */
extern bool canonical_skips(Canonical *canonical, Datum value);

/* The parts of canonical_add that are not inline. */
extern void canonical_add_text(SignatureBuilder *builder, Datum value);
extern void canonical_add_any(Canonical *canonical, SignatureBuilder *builder,
							  Datum value);

/*
 * Adds the value's hash, unless it is to be skipped.  May leave garbage in the
 * current memory context.
 */
static inline void
canonical_add(Canonical *canonical, SignatureBuilder *builder, Datum value)
{
	switch (canonical->shortcut)
	{
		case TEXTOID:
			canonical_add_text(builder, value);
			break;
		case INT8OID:
			builder_add_integer(builder, DatumGetInt64(value));
			break;
		case INT4OID:
			builder_add_integer(builder, DatumGetInt32(value));
			break;
		case INT2OID:
			builder_add_integer(builder, DatumGetInt16(value));
			break;
		case OIDOID:
			builder_add_integer(builder, DatumGetObjectId(value));
			break;
		default:
			canonical_add_any(canonical, builder, value);
	}
}

#endif /* LSHENSEMBLE_CANONICAL_H */
