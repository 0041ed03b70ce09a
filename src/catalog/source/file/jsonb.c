/*
 * jsonb.c
 *		Takes values out of jsonb, which a user may have written or changed.
 */
#include "postgres.h"

#include "utils/numeric.h"

#include "catalog/source/file/jsonb.h"

JsonbValue *
stored_member(Jsonb *object, const char *key)
{
	if (object == NULL || !JB_ROOT_IS_OBJECT(object))
		return NULL;
	return getKeyJsonValueFromContainer(&object->root, key, (int) strlen(key),
										NULL);
}

Jsonb *
stored_object(JsonbValue *value)
{
	return value != NULL && value->type == jbvBinary &&
				   JsonContainerIsObject(value->val.binary.data)
			   ? JsonbValueToJsonb(value)
			   : NULL;
}

char *
stored_string(const JsonbValue *value)
{
	return value != NULL && value->type == jbvString
			   ? pnstrdup(value->val.string.val, value->val.string.len)
			   : NULL;
}

bool
stored_integer(const JsonbValue *value, int *number)
{
	char *end;
	long long whole;

	if (value == NULL || value->type != jbvNumeric)
		return false;
	whole = strtoll(numeric_normalize(value->val.numeric), &end, 10);
	*number = (int) whole;
	return *end == '\0' && whole == *number;
}
