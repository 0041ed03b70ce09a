/*
 * document.c
 *		Reading and building jsonb.
 */
#include "postgres.h"

#include "utils/numeric.h"

#include "catalog/store/document.h"
#include "compat.h"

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

List *
stored_items(const JsonbValue *value)
{
	List *items = NIL;
	JsonbValue *item;

	if (value == NULL || value->type != jbvBinary ||
		!JsonContainerIsArray(value->val.binary.data))
		return NIL;
	while ((item = getIthJsonbValueFromContainer(value->val.binary.data,
												 list_length(items))) != NULL)
		items = lappend(items, item);
	return items;
}

List *
stored_strings(const JsonbValue *value)
{
	List *items = stored_items(value);
	ListCell *cell;

	foreach(cell, items)
		lfirst(cell) = stored_string(lfirst(cell));
	return items;
}

bool
stored_truth(const JsonbValue *value)
{
	return value != NULL && value->type == jbvBool && value->val.boolean;
}

Document *
document_begin(void)
{
	Document *document = palloc0(sizeof(Document));

	document_open_object(document, NULL);
	return document;
}

Jsonb *
document_end(Document *document)
{
	return JsonbValueToJsonb(
		pushJsonbValue(&document->state, WJB_END_OBJECT, NULL));
}

static JsonbValue
string_value(const char *text)
{
	return (JsonbValue){
		.type = jbvString,
		.val.string = {(int) strlen(text), unconstify(char *, text)}};
}

static void
push(Document *document, const char *key, JsonbIteratorToken token,
	 JsonbValue *value)
{
	if (key != NULL)
	{
		JsonbValue name = string_value(key);

		pushJsonbValue(&document->state, WJB_KEY, &name);
	}
	pushJsonbValue(&document->state, token, value);
}

void
document_open_object(Document *document, const char *key)
{
	push(document, key, WJB_BEGIN_OBJECT, NULL);
}

void
document_close_object(Document *document)
{
	push(document, NULL, WJB_END_OBJECT, NULL);
}

void
document_open_array(Document *document, const char *key)
{
	push(document, key, WJB_BEGIN_ARRAY, NULL);
}

void
document_close_array(Document *document)
{
	push(document, NULL, WJB_END_ARRAY, NULL);
}

void
document_add(Document *document, const char *key, JsonbValue *value)
{
	push(document, key, key != NULL ? WJB_VALUE : WJB_ELEM, value);
}

void
document_add_bool(Document *document, const char *key, bool value)
{
	document_add(document, key,
				 &(JsonbValue){.type = jbvBool, .val.boolean = value});
}

void
document_add_integer(Document *document, const char *key, int64 value)
{
	document_add(document, key,
				 &(JsonbValue){.type = jbvNumeric,
							   .val.numeric = int64_to_numeric(value)});
}

void
document_add_jsonb(Document *document, const char *key, Jsonb *value)
{
	document_add(
		document, key,
		&(JsonbValue){
			.type = jbvBinary,
			.val.binary = {(int) (VARSIZE(value) - VARHDRSZ), &value->root}});
}

void
document_add_text(Document *document, const char *key, const char *value)
{
	JsonbValue text =
		value != NULL ? string_value(value) : (JsonbValue){.type = jbvNull};

	document_add(document, key, &text);
}
