-- What two signatures tell of their sets.

CREATE FUNCTION minhash_containment(query minhash, sig minhash) RETURNS float8
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION minhash_containment(minhash, minhash) IS
    'estimated share of the values of query that sig has; null if unknown';

CREATE FUNCTION minhash_jaccard(a minhash, b minhash) RETURNS float8
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION minhash_jaccard(minhash, minhash) IS
    'estimated Jaccard similarity; null if both sets are empty';

CREATE FUNCTION minhash_containment_bounds(
    query minhash, sig minhash, confidence float8 DEFAULT 0.95,
    OUT lower float8, OUT upper float8)
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200;
COMMENT ON FUNCTION minhash_containment_bounds(minhash, minhash, float8) IS
    'confidence interval for the true containment of query in sig';
