-- Equality, and an order for sorting and grouping.
--
-- A signature has one spelling in bytes, so bytea's functions serve.  The
-- order means nothing.

CREATE FUNCTION lshensemble_eq(minhash, minhash) RETURNS bool
AS 'byteaeq' LANGUAGE internal IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE;
CREATE OPERATOR = (
    LEFTARG = minhash, RIGHTARG = minhash, FUNCTION = lshensemble_eq,
    COMMUTATOR = =, NEGATOR = <>,
    RESTRICT = eqsel, JOIN = eqjoinsel, HASHES, MERGES
);
COMMENT ON FUNCTION lshensemble_eq(minhash, minhash) IS 'internal: =';
COMMENT ON OPERATOR = (minhash, minhash) IS
    'are the signatures the same?';

CREATE FUNCTION lshensemble_ne(minhash, minhash) RETURNS bool
AS 'byteane' LANGUAGE internal IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE;
CREATE OPERATOR <> (
    LEFTARG = minhash, RIGHTARG = minhash, FUNCTION = lshensemble_ne,
    COMMUTATOR = <>, NEGATOR = =,
    RESTRICT = neqsel, JOIN = neqjoinsel
);
COMMENT ON FUNCTION lshensemble_ne(minhash, minhash) IS 'internal: <>';
COMMENT ON OPERATOR <> (minhash, minhash) IS
    'do the signatures differ?';

CREATE FUNCTION lshensemble_lt(minhash, minhash) RETURNS bool
AS 'bytealt' LANGUAGE internal IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE;
CREATE OPERATOR < (
    LEFTARG = minhash, RIGHTARG = minhash, FUNCTION = lshensemble_lt,
    COMMUTATOR = >, NEGATOR = >=,
    RESTRICT = scalarltsel, JOIN = scalarltjoinsel
);
COMMENT ON FUNCTION lshensemble_lt(minhash, minhash) IS 'internal: <';
COMMENT ON OPERATOR < (minhash, minhash) IS
    'sorts before, by binary form';

CREATE FUNCTION lshensemble_le(minhash, minhash) RETURNS bool
AS 'byteale' LANGUAGE internal IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE;
CREATE OPERATOR <= (
    LEFTARG = minhash, RIGHTARG = minhash, FUNCTION = lshensemble_le,
    COMMUTATOR = >=, NEGATOR = >,
    RESTRICT = scalarlesel, JOIN = scalarlejoinsel
);
COMMENT ON FUNCTION lshensemble_le(minhash, minhash) IS 'internal: <=';
COMMENT ON OPERATOR <= (minhash, minhash) IS
    'sorts before or is the same, by binary form';

CREATE FUNCTION lshensemble_gt(minhash, minhash) RETURNS bool
AS 'byteagt' LANGUAGE internal IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE;
CREATE OPERATOR > (
    LEFTARG = minhash, RIGHTARG = minhash, FUNCTION = lshensemble_gt,
    COMMUTATOR = <, NEGATOR = <=,
    RESTRICT = scalargtsel, JOIN = scalargtjoinsel
);
COMMENT ON FUNCTION lshensemble_gt(minhash, minhash) IS 'internal: >';
COMMENT ON OPERATOR > (minhash, minhash) IS
    'sorts after, by binary form';

CREATE FUNCTION lshensemble_ge(minhash, minhash) RETURNS bool
AS 'byteage' LANGUAGE internal IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE;
CREATE OPERATOR >= (
    LEFTARG = minhash, RIGHTARG = minhash, FUNCTION = lshensemble_ge,
    COMMUTATOR = <=, NEGATOR = <,
    RESTRICT = scalargesel, JOIN = scalargejoinsel
);
COMMENT ON FUNCTION lshensemble_ge(minhash, minhash) IS 'internal: >=';
COMMENT ON OPERATOR >= (minhash, minhash) IS
    'sorts after or is the same, by binary form';

CREATE FUNCTION lshensemble_cmp(minhash, minhash) RETURNS int
AS 'byteacmp' LANGUAGE internal IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE;

CREATE OPERATOR CLASS minhash_ops DEFAULT FOR TYPE minhash USING btree AS
    OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >,
    FUNCTION 1 lshensemble_cmp(minhash, minhash),
    FUNCTION 4 btequalimage(oid);

COMMENT ON FUNCTION lshensemble_cmp(minhash, minhash) IS
    'internal: btree comparison';
COMMENT ON OPERATOR CLASS minhash_ops USING btree IS 'sorts signatures';
COMMENT ON OPERATOR FAMILY minhash_ops USING btree IS 'sorts signatures';

CREATE FUNCTION lshensemble_hash(minhash) RETURNS int
AS 'hashvarlena' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION lshensemble_hash_extended(minhash, bigint) RETURNS bigint
AS 'hashvarlenaextended' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;

CREATE OPERATOR CLASS minhash_ops DEFAULT FOR TYPE minhash USING hash AS
    OPERATOR 1 =,
    FUNCTION 1 lshensemble_hash(minhash),
    FUNCTION 2 lshensemble_hash_extended(minhash, bigint);

COMMENT ON FUNCTION lshensemble_hash(minhash) IS 'internal: hash support';
COMMENT ON FUNCTION lshensemble_hash_extended(minhash, bigint) IS
    'internal: seeded hash support';
COMMENT ON OPERATOR CLASS minhash_ops USING hash IS 'groups equal signatures';
COMMENT ON OPERATOR FAMILY minhash_ops USING hash IS 'groups equal signatures';
