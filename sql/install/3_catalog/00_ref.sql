-- How the column catalog refers to tables and columns: see src/catalog/store/ref.c.

CREATE TYPE lshensemble_ref;

CREATE FUNCTION lshensemble_ref_in(cstring) RETURNS lshensemble_ref
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE;
CREATE FUNCTION lshensemble_ref_out(lshensemble_ref) RETURNS cstring
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE;
CREATE FUNCTION lshensemble_ref_recv(internal) RETURNS lshensemble_ref
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE;
CREATE FUNCTION lshensemble_ref_send(lshensemble_ref) RETURNS bytea
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE;

CREATE TYPE lshensemble_ref (
    INPUT = lshensemble_ref_in,
    OUTPUT = lshensemble_ref_out,
    RECEIVE = lshensemble_ref_recv,
    SEND = lshensemble_ref_send,
    LIKE = int8
);

CREATE FUNCTION lshensemble_ref_table(lshensemble_ref) RETURNS oid
    AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION lshensemble_column_names(lshensemble_ref[]) RETURNS text[]
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL SAFE;

COMMENT ON TYPE lshensemble_ref IS
    'internal: a table or column, followed through renames and restores';
COMMENT ON FUNCTION lshensemble_ref_in IS 'internal: text input';
COMMENT ON FUNCTION lshensemble_ref_out IS 'internal: text output';
COMMENT ON FUNCTION lshensemble_ref_recv IS 'internal: binary input';
COMMENT ON FUNCTION lshensemble_ref_send IS 'internal: binary output';
COMMENT ON FUNCTION lshensemble_ref_table IS
    'internal: the OID of the table referred to';
COMMENT ON FUNCTION lshensemble_column_names IS
    'internal: the present names of some columns; NULL if one is gone';
