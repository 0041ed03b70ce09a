/*
 * decimal.h
 *		The canonical text of a number.
 */
#ifndef LSHENSEMBLE_DECIMAL_H
#define LSHENSEMBLE_DECIMAL_H

#include "lib/stringinfo.h"

/*
 * Appends the canonical text of a number spelled [+-]digits[.digits][e[+-]n]:
 * no plus sign, exponent, needless zeros or "-0".  The digits on one side of
 * the point may be missing, and n is at most 999.  Returns false, and appends
 * nothing, for any other spelling.
 */
extern bool canonical_decimal(StringInfo out, const char *number, int length);

#endif /* LSHENSEMBLE_DECIMAL_H */
