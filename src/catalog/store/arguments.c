/*
 * arguments.c
 *		The arguments that the catalog's functions have in common.
 */
#include "postgres.h"

#include "utils/builtins.h"
#include "utils/float.h"

#include "catalog/store/arguments.h"
#include "catalog/store/query.h"

char *
text_argument(FunctionCallInfo fcinfo, int argument)
{
	return PG_ARGISNULL(argument)
			   ? NULL
			   : text_to_cstring(PG_GETARG_TEXT_PP(argument));
}

Jsonb *
jsonb_argument(FunctionCallInfo fcinfo, int argument)
{
	return PG_ARGISNULL(argument) ? NULL : PG_GETARG_JSONB_P_COPY(argument);
}

List *
texts_argument(FunctionCallInfo fcinfo, int argument)
{
	return PG_ARGISNULL(argument) ? NIL
								  : array_texts(PG_GETARG_DATUM(argument));
}

bool
bool_argument(FunctionCallInfo fcinfo, int argument)
{
	return !PG_ARGISNULL(argument) && PG_GETARG_BOOL(argument);
}

double
fraction_argument(FunctionCallInfo fcinfo, int argument, const char *name)
{
	double value = PG_ARGISNULL(argument) ? -1 : PG_GETARG_FLOAT8(argument);

	if (!(value >= 0 && value <= 1))
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("%s must be between 0 and 1", name),
				 errdetail("The value given was %s.",
						   PG_ARGISNULL(argument) ? "null"
												  : float8out_internal(value)),
				 errhint("For 80%%, write 0.8.")));
	return value;
}

int32
limit_argument(FunctionCallInfo fcinfo, int argument, const char *name)
{
	if (PG_ARGISNULL(argument))
		return NO_LIMIT;
	if (PG_GETARG_INT32(argument) < 0)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("%s must not be negative", name),
						errhint("Pass NULL for no limit.")));
	return PG_GETARG_INT32(argument);
}
