-- Making and inspecting signatures.

CREATE FUNCTION minhash_of(items anycompatiblearray) RETURNS minhash
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION minhash_of(anycompatiblearray) IS
    'signature of the non-null elements';

CREATE FUNCTION minhash_of(items anycompatiblearray, size int) RETURNS minhash
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION minhash_of(anycompatiblearray, int) IS
    'signature of the non-null elements, exact up to size of them';

CREATE FUNCTION minhash_of(items anycompatiblearray, size int, max_size int)
RETURNS minhash
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION minhash_of(anycompatiblearray, int, int) IS
    'signature of the non-null elements, of at most max_size hashes';

CREATE FUNCTION minhash_union(a minhash, b minhash) RETURNS minhash
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 100;
COMMENT ON FUNCTION minhash_union(minhash, minhash) IS
    'signature of the united sets; a null is skipped';

CREATE OPERATOR || (
    LEFTARG = minhash, RIGHTARG = minhash, FUNCTION = minhash_union
);
COMMENT ON OPERATOR || (minhash, minhash) IS
    'signature of the united sets; a null is skipped';

CREATE FUNCTION minhash_resize(sig minhash, size int) RETURNS minhash
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION minhash_resize(minhash, int) IS
    'signature of the same set at a smaller size';

CREATE FUNCTION minhash_resize(sig minhash, size int, max_size int)
RETURNS minhash
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION minhash_resize(minhash, int, int) IS
    'signature of the same set at a smaller size or max_size';

CREATE FUNCTION minhash_normalize(value text) RETURNS text
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION minhash_normalize(text) IS
    'NFKC, case folded, trimmed and singly spaced; null if blank';

CREATE FUNCTION minhash_cardinality(sig minhash) RETURNS bigint
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION minhash_cardinality(minhash) IS
    'estimated number of distinct values';

CREATE FUNCTION minhash_is_exact(sig minhash) RETURNS bool
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION minhash_is_exact(minhash) IS
    'does the signature keep the hash of every value?';

CREATE FUNCTION minhash_hashes(sig minhash) RETURNS bigint[]
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION minhash_hashes(minhash) IS
    'the hashes kept, ascending';

CREATE FUNCTION lshensemble_canonical_text(value anycompatible) RETURNS text
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION lshensemble_canonical_text(anycompatible) IS
    'internal: the text that is hashed for a value that is not a row';

CREATE FUNCTION lshensemble_is_sketchable(type regtype) RETURNS bool
AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION lshensemble_is_sketchable(regtype) IS
    'internal: does minhash_agg take values of this type?';
