-- The search operators.

CREATE FUNCTION minhash_contains(sig minhash, query minhash_query)
RETURNS bool
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION minhash_contains(minhash, minhash_query) IS
    'does sig hold at least the threshold share of the query?';

CREATE OPERATOR @> (
    LEFTARG = minhash, RIGHTARG = minhash_query, FUNCTION = minhash_contains
);
COMMENT ON OPERATOR @> (minhash, minhash_query) IS
    'does sig hold at least the threshold share of the query?';

CREATE FUNCTION minhash_contained(sig minhash, query minhash_query)
RETURNS bool
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION minhash_contained(minhash, minhash_query) IS
    'does the query hold at least the threshold share of sig?';

CREATE OPERATOR <@ (
    LEFTARG = minhash, RIGHTARG = minhash_query, FUNCTION = minhash_contained
);
COMMENT ON OPERATOR <@ (minhash, minhash_query) IS
    'does the query hold at least the threshold share of sig?';

CREATE FUNCTION minhash_similar(sig minhash, query minhash_query) RETURNS bool
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION minhash_similar(minhash, minhash_query) IS
    'is the Jaccard similarity at least the threshold?';

CREATE OPERATOR % (
    LEFTARG = minhash, RIGHTARG = minhash_query, FUNCTION = minhash_similar
);
COMMENT ON OPERATOR % (minhash, minhash_query) IS
    'is the Jaccard similarity at least the threshold?';

CREATE FUNCTION minhash_distance(sig minhash, query minhash) RETURNS float8
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION minhash_distance(minhash, minhash) IS
    'the share of the query that sig lacks';

CREATE OPERATOR <->> (
    LEFTARG = minhash, RIGHTARG = minhash, FUNCTION = minhash_distance
);
COMMENT ON OPERATOR <->> (minhash, minhash) IS
    'the share of the query that sig lacks';
