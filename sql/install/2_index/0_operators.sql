-- The search operators, and what the planner knows of them.

CREATE FUNCTION lshensemble_support(internal) RETURNS internal
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION lshensemble_support(internal) IS
    'internal: the cost of a search operator, TOAST included';

CREATE FUNCTION lshensemble_selectivity(internal, oid, internal, int)
RETURNS float8
AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION lshensemble_selectivity(internal, oid, internal, int) IS
    'internal: the share of rows that pass a search operator';

CREATE FUNCTION lshensemble_join_selectivity(internal, oid, internal, int2, internal)
RETURNS float8
AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION lshensemble_join_selectivity(internal, oid, internal, int2, internal) IS
    'internal: the share of pairs of rows that pass a search operator';

CREATE FUNCTION lshensemble_share(minhash) RETURNS minhash
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION lshensemble_share(minhash) IS
    'internal: its argument, in memory that the scans of all partitions share';

CREATE FUNCTION minhash_contains(sig minhash, query minhash_query)
RETURNS bool
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
SUPPORT lshensemble_support;
COMMENT ON FUNCTION minhash_contains(minhash, minhash_query) IS
    'does sig hold at least the threshold share of the query?';

CREATE OPERATOR @> (
    LEFTARG = minhash, RIGHTARG = minhash_query, FUNCTION = minhash_contains,
    RESTRICT = lshensemble_selectivity, JOIN = lshensemble_join_selectivity
);
COMMENT ON OPERATOR @> (minhash, minhash_query) IS
    'does sig hold at least the threshold share of the query?';

CREATE FUNCTION minhash_contained(sig minhash, query minhash_query)
RETURNS bool
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
SUPPORT lshensemble_support;
COMMENT ON FUNCTION minhash_contained(minhash, minhash_query) IS
    'does the query hold at least the threshold share of sig?';

CREATE OPERATOR <@ (
    LEFTARG = minhash, RIGHTARG = minhash_query, FUNCTION = minhash_contained,
    RESTRICT = lshensemble_selectivity, JOIN = lshensemble_join_selectivity
);
COMMENT ON OPERATOR <@ (minhash, minhash_query) IS
    'does the query hold at least the threshold share of sig?';

CREATE FUNCTION minhash_similar(sig minhash, query minhash_query) RETURNS bool
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
SUPPORT lshensemble_support;
COMMENT ON FUNCTION minhash_similar(minhash, minhash_query) IS
    'is the Jaccard similarity at least the threshold?';

CREATE OPERATOR % (
    LEFTARG = minhash, RIGHTARG = minhash_query, FUNCTION = minhash_similar,
    RESTRICT = lshensemble_selectivity, JOIN = lshensemble_join_selectivity
);
COMMENT ON OPERATOR % (minhash, minhash_query) IS
    'is the Jaccard similarity at least the threshold?';

CREATE FUNCTION minhash_distance(sig minhash, query minhash) RETURNS float8
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100
SUPPORT lshensemble_support;
COMMENT ON FUNCTION minhash_distance(minhash, minhash) IS
    'the share of the query that sig lacks';

CREATE OPERATOR <->> (
    LEFTARG = minhash, RIGHTARG = minhash, FUNCTION = minhash_distance
);
COMMENT ON OPERATOR <->> (minhash, minhash) IS
    'the share of the query that sig lacks';
