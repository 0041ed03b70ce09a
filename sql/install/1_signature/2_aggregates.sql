-- The aggregates.  They take no defaults, so each arity is declared.
--
-- SSPACE is a guess between a group of a few values, which takes 200 bytes,
-- and a large one, of which there can be few.

CREATE FUNCTION lshensemble_agg_combine(internal, internal) RETURNS internal
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;

CREATE FUNCTION lshensemble_agg_serialize(internal) RETURNS bytea
AS 'MODULE_PATHNAME', 'lshensemble_agg_finish'
LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION lshensemble_agg_deserialize(bytea, internal) RETURNS internal
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION lshensemble_agg_finish(internal) RETURNS minhash
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;

COMMENT ON FUNCTION lshensemble_agg_combine(internal, internal) IS
    'internal: unites two aggregate states';
COMMENT ON FUNCTION lshensemble_agg_serialize(internal) IS
    'internal: packs an aggregate state';
COMMENT ON FUNCTION lshensemble_agg_deserialize(bytea, internal) IS
    'internal: unpacks an aggregate state';
COMMENT ON FUNCTION lshensemble_agg_finish(internal) IS
    'internal: the signature of an aggregate state';

CREATE FUNCTION lshensemble_agg_add(internal, anycompatible)
RETURNS internal AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;

CREATE AGGREGATE minhash_agg(value anycompatible) (
    SFUNC = lshensemble_agg_add, FINALFUNC = lshensemble_agg_finish,
    STYPE = internal, SSPACE = 1024, COMBINEFUNC = lshensemble_agg_combine,
    SERIALFUNC = lshensemble_agg_serialize,
    DESERIALFUNC = lshensemble_agg_deserialize, PARALLEL = SAFE
);

COMMENT ON FUNCTION lshensemble_agg_add(internal, anycompatible) IS
    'internal: adds a value to an aggregate state';
COMMENT ON AGGREGATE minhash_agg(anycompatible) IS
    'signature of the non-null values; null if there are none';

CREATE FUNCTION lshensemble_agg_add(internal, anycompatible, int)
RETURNS internal AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;

CREATE AGGREGATE minhash_agg(value anycompatible, size int) (
    SFUNC = lshensemble_agg_add, FINALFUNC = lshensemble_agg_finish,
    STYPE = internal, SSPACE = 1024, COMBINEFUNC = lshensemble_agg_combine,
    SERIALFUNC = lshensemble_agg_serialize,
    DESERIALFUNC = lshensemble_agg_deserialize, PARALLEL = SAFE
);

COMMENT ON FUNCTION lshensemble_agg_add(internal, anycompatible, int) IS
    'internal: adds a value to an aggregate state';
COMMENT ON AGGREGATE minhash_agg(anycompatible, int) IS
    'signature of the non-null values, exact up to size of them';

CREATE FUNCTION lshensemble_agg_add(internal, anycompatible, int, int)
RETURNS internal AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;

CREATE AGGREGATE minhash_agg(value anycompatible, size int, max_size int) (
    SFUNC = lshensemble_agg_add, FINALFUNC = lshensemble_agg_finish,
    STYPE = internal, SSPACE = 1024, COMBINEFUNC = lshensemble_agg_combine,
    SERIALFUNC = lshensemble_agg_serialize,
    DESERIALFUNC = lshensemble_agg_deserialize, PARALLEL = SAFE
);

COMMENT ON FUNCTION lshensemble_agg_add(internal, anycompatible, int, int) IS
    'internal: adds a value to an aggregate state';
COMMENT ON AGGREGATE minhash_agg(anycompatible, int, int) IS
    'signature of the non-null values, of at most max_size hashes';

CREATE FUNCTION lshensemble_agg_unite(internal, minhash)
RETURNS internal AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;

CREATE AGGREGATE minhash_union_agg(sig minhash) (
    SFUNC = lshensemble_agg_unite, FINALFUNC = lshensemble_agg_finish,
    STYPE = internal, SSPACE = 1024, COMBINEFUNC = lshensemble_agg_combine,
    SERIALFUNC = lshensemble_agg_serialize,
    DESERIALFUNC = lshensemble_agg_deserialize, PARALLEL = SAFE
);

COMMENT ON FUNCTION lshensemble_agg_unite(internal, minhash) IS
    'internal: adds a signature to an aggregate state';
COMMENT ON AGGREGATE minhash_union_agg(minhash) IS
    'signature of the united sets; nulls are skipped';
