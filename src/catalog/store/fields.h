/*
 * fields.h
 *		The columns of the catalog table that C reads and writes.
 */
#ifndef LSHENSEMBLE_CATALOG_FIELDS_H
#define LSHENSEMBLE_CATALOG_FIELDS_H

typedef enum CatalogField
{
	/* A search reads these, in this order. */
	CAT_ENTRY_ID,
	CAT_SCHEMA_NAME,
	CAT_TABLE_NAME,
	CAT_COLUMN_NAME,
	CAT_COLUMN_NUMBER,
	CAT_TYPE_NAME,
	CAT_VALUE_KIND,
	CAT_ROW_COUNT,
	CAT_VALUE_COUNT,
	CAT_DISTINCT_VALUES,
	CAT_MIN_VALUE,
	CAT_MAX_VALUE,
	CAT_IS_UNIQUE,
	CAT_KEY_KIND,
	CAT_SKIPPED,
	CAT_SKETCHED_AT,
	CAT_SOURCE_STATE,
	CAT_SKETCHED_FOR,
	CAT_RELATION,
	CAT_ATTRIBUTES,
	CAT_SIGNATURE,
	CAT_ROLE,
	CAT_COLUMN_WORDS,
	CAT_TABLE_WORDS,
	CAT_NAMED_AS_KEY,
	CAT_IS_SAMPLE,
	CAT_LOOSE_SIGNATURE,

	CAT_SOURCE_KIND,
	CAT_DETAILS
} CatalogField;

#define CAT_READ_FIELDS (CAT_LOOSE_SIGNATURE + 1)
#define CAT_FIELDS (CAT_DETAILS + 1)

/* Whether a catalog from release 1.0 lacks it. */
static inline bool
catalog_field_is_added(CatalogField field)
{
	return field >= CAT_ROLE && field <= CAT_LOOSE_SIGNATURE;
}

#endif /* LSHENSEMBLE_CATALOG_FIELDS_H */
