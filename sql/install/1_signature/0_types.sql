-- The types, their input and output, and the casts to and from bytea.
--
-- Hashes do not compress, and an uncompressed value can be read in part:
-- hence STORAGE external.  A stored value is its own binary form.

CREATE TYPE minhash;

CREATE FUNCTION minhash_in(cstring) RETURNS minhash
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION minhash_out(minhash) RETURNS cstring
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION minhash_recv(internal) RETURNS minhash
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION minhash_send(minhash) RETURNS bytea
AS 'byteasend' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;

CREATE TYPE minhash (
    INPUT = minhash_in, OUTPUT = minhash_out,
    RECEIVE = minhash_recv, SEND = minhash_send,
    INTERNALLENGTH = VARIABLE, STORAGE = external
);

COMMENT ON TYPE minhash IS 'signature of a set of values: its smallest hashes';
COMMENT ON FUNCTION minhash_in(cstring) IS 'text input of minhash';
COMMENT ON FUNCTION minhash_out(minhash) IS 'text output of minhash';
COMMENT ON FUNCTION minhash_recv(internal) IS 'binary input of minhash';
COMMENT ON FUNCTION minhash_send(minhash) IS 'binary output of minhash';

CREATE FUNCTION lshensemble_from_bytea(bytea) RETURNS minhash
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;

CREATE CAST (bytea AS minhash) WITH FUNCTION lshensemble_from_bytea(bytea);
CREATE CAST (minhash AS bytea) WITH FUNCTION minhash_send(minhash);

COMMENT ON FUNCTION lshensemble_from_bytea(bytea) IS
    'internal: the cast from bytea to minhash';
COMMENT ON CAST (bytea AS minhash) IS 'checks and reads the binary form';
COMMENT ON CAST (minhash AS bytea) IS 'the binary form';

CREATE TYPE minhash_query;

CREATE FUNCTION minhash_query_in(cstring) RETURNS minhash_query
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION minhash_query_out(minhash_query) RETURNS cstring
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION minhash_query_recv(internal) RETURNS minhash_query
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION minhash_query_send(minhash_query) RETURNS bytea
AS 'byteasend' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;

CREATE TYPE minhash_query (
    INPUT = minhash_query_in, OUTPUT = minhash_query_out,
    RECEIVE = minhash_query_recv, SEND = minhash_query_send,
    INTERNALLENGTH = VARIABLE, STORAGE = external
);

CREATE FUNCTION minhash_query(query minhash, threshold float8)
RETURNS minhash_query
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;

COMMENT ON TYPE minhash_query IS 'signature to search for, with a threshold';
COMMENT ON FUNCTION minhash_query_in(cstring) IS 'text input of minhash_query';
COMMENT ON FUNCTION minhash_query_out(minhash_query) IS
    'text output of minhash_query';
COMMENT ON FUNCTION minhash_query_recv(internal) IS
    'binary input of minhash_query';
COMMENT ON FUNCTION minhash_query_send(minhash_query) IS
    'binary output of minhash_query';
COMMENT ON FUNCTION minhash_query(minhash, float8) IS
    'right operand of @>, <@ and %; the threshold is between 0 and 1';
