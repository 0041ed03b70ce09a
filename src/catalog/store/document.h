/*
 * document.h
 *		Reading and building jsonb.  What is read may have been changed by a
 *		user, so no type is taken on trust.
 */
#ifndef LSHENSEMBLE_CATALOG_STORE_DOCUMENT_H
#define LSHENSEMBLE_CATALOG_STORE_DOCUMENT_H

#include "nodes/pg_list.h"
#include "utils/jsonb.h"

/* NULL if `object` is NULL or no object, or lacks the key. */
extern JsonbValue *stored_member(Jsonb *object, const char *key);

/* Each gives NULL, NIL or false if the value is NULL or of another type. */
extern Jsonb *stored_object(JsonbValue *value);
extern List *stored_items(const JsonbValue *value);
extern List *stored_strings(const JsonbValue *value); /* each may be NULL */
extern char *stored_string(const JsonbValue *value);
extern bool stored_integer(const JsonbValue *value, int *number);
extern bool stored_truth(const JsonbValue *value);

/* An object in the making, by the server's own builder. */
typedef struct Document
{
	JsonbParseState *state;
} Document;

extern Document *document_begin(void);
extern Jsonb *document_end(Document *document);

/*
 * Each adds a member to the innermost open object or, with a NULL key, an item
 * to the innermost open array.  Texts have to last until document_end.
 */
extern void document_open_object(Document *document, const char *key);
extern void document_close_object(Document *document);
extern void document_open_array(Document *document, const char *key);
extern void document_close_array(Document *document);
extern void document_add(Document *document, const char *key,
						 JsonbValue *value);
extern void document_add_bool(Document *document, const char *key, bool value);
extern void document_add_integer(Document *document, const char *key,
								 int64 value);
extern void document_add_jsonb(Document *document, const char *key,
							   Jsonb *value);

/* A NULL text is JSON's null. */
extern void document_add_text(Document *document, const char *key,
							  const char *value);

#endif /* LSHENSEMBLE_CATALOG_STORE_DOCUMENT_H */
