-- An inexact signature of k hashes counts with a standard error of 1/sqrt(k).
-- Allowing four of them, a unique column is almost never taken for another.
CREATE FUNCTION lshensemble_looks_unique(signature minhash, value_count bigint)
    RETURNS bool
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN coalesce(
    minhash_cardinality(signature) >= value_count *
        CASE WHEN minhash_is_exact(signature) THEN 1
             ELSE 1 - 4 / sqrt(cardinality(minhash_hashes(signature))::float8) END,
    false);
COMMENT ON FUNCTION lshensemble_looks_unique IS
    'internal: whether a signature agrees with all of so many values being distinct';

CREATE FUNCTION lshensemble_is_oid(base_type oid) RETURNS bool
    LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN base_type = ANY ('{oid, regclass, regcollation, regconfig, regdictionary,
                          regnamespace, regoper, regoperator, regproc, regprocedure,
                          regrole, regtype}'::regtype[]::oid[]);
COMMENT ON FUNCTION lshensemble_is_oid IS 'internal: whether a type is oid or an alias of it';

-- The text of regclass and its kin follows the search_path; their number joins.
CREATE FUNCTION lshensemble_value_sql(column_name text, base_type oid) RETURNS text
    LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN quote_ident(column_name) ||
       CASE WHEN lshensemble_is_oid(base_type) AND base_type <> 'oid'::regtype
            THEN '::pg_catalog.oid' ELSE '' END;
COMMENT ON FUNCTION lshensemble_value_sql IS 'internal: the SQL for a column''s value';

CREATE FUNCTION lshensemble_source_kind(relkind "char") RETURNS text
    LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN CASE relkind WHEN 'r' THEN 'table' WHEN 'p' THEN 'partitioned table'
                    WHEN 'm' THEN 'materialized view' WHEN 'f' THEN 'foreign table'
                    WHEN 'v' THEN 'view' END;
COMMENT ON FUNCTION lshensemble_source_kind IS
    'internal: the word for a kind of relation; NULL if it has no rows to sketch';

CREATE FUNCTION lshensemble_may_commit() RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION lshensemble_may_commit IS
    'internal: whether the procedure that asks is allowed to commit';

