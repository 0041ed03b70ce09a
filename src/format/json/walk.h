/*
 * walk.h
 *		JSON's grammar, as steps through its tokens.
 */
#ifndef LSHENSEMBLE_FORMAT_JSON_WALK_H
#define LSHENSEMBLE_FORMAT_JSON_WALK_H

#include "format/json/tokens.h"

/*
 * To be called first at the opening bracket, and then after each value.  Each
 * stops at the next value, or passes the closing bracket and returns false.
 * A member's key is appended to `key`, unless that is NULL.
 */
extern bool json_walk_member(JsonTokens *tokens, bool first, StringInfo key);
extern bool json_walk_element(JsonTokens *tokens, bool first);

/*
 * Passes a value that lies `depth` levels down.  Appends it, without white
 * space, to `copy` unless that is NULL, but stops soon past the longest row.
 */
extern void json_walk_value(JsonTokens *tokens, int depth, StringInfo copy);
extern void json_walk_check_depth(const JsonTokens *tokens, int depth);

#endif /* LSHENSEMBLE_FORMAT_JSON_WALK_H */
