/*
 * query.h
 *		The minhash_query type: a signature and a threshold.
 */
#ifndef LSHENSEMBLE_QUERY_H
#define LSHENSEMBLE_QUERY_H

/* The flat form starts with the threshold, as a little-endian float8. */
#define QUERY_THRESHOLD_BYTES sizeof(float8)

extern double query_threshold(const struct varlena *flat);

/*
 * If the query is fresh from minhash_query(), gives that call's arguments.
 * Otherwise it is an ordinary varlena, and the result is false.
 */
extern bool query_arguments(Datum query, Datum *minhash, double *threshold);

/* For the planner, which looks for the signature that a query is made of. */
extern PGDLLEXPORT Datum minhash_query(PG_FUNCTION_ARGS);

#endif /* LSHENSEMBLE_QUERY_H */
