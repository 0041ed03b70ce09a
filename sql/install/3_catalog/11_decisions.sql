-- A person's decisions on joins: see src/catalog/store/decision.c.

-- Whoever may read the catalog has to be able to obey them.
CREATE FUNCTION lshensemble_create_decisions(catalog regclass, table_name text) RETURNS void
    LANGUAGE plpgsql STRICT
AS $$
DECLARE
    class     pg_class := (SELECT c FROM pg_class c WHERE oid = catalog);
    decisions text := format('%s.%I', class.relnamespace::regnamespace, table_name);
    reader    text;
BEGIN
    -- The names are those at the time.  A table is found by its references.
    EXECUTE 'CREATE TABLE ' || decisions || $table$ (
        decision_id     bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
        status          text NOT NULL,
        from_schema     text,
        from_table      text NOT NULL,
        from_columns    text[] NOT NULL,
        to_schema       text,
        to_table        text NOT NULL,
        to_columns      text[] NOT NULL,
        decided_by      text NOT NULL DEFAULT current_user,
        decided_at      timestamptz NOT NULL DEFAULT clock_timestamp(),
        from_attributes @extschema@.lshensemble_ref[],
        to_attributes   @extschema@.lshensemble_ref[],
        CONSTRAINT lshensemble_decisions_format_1 CHECK (status IN ('confirmed', 'rejected')))$table$;
    EXECUTE format('COMMENT ON TABLE %s IS %L', decisions, 'joins that a person has confirmed or rejected');
    PERFORM @extschema@.lshensemble_make_private(decisions::regclass);
    EXECUTE format('ALTER TABLE %s OWNER TO %s', decisions, class.relowner::regrole);
    FOR reader IN
        SELECT coalesce(nullif(grantee, 0)::regrole::text, 'PUBLIC') FROM aclexplode(class.relacl)
        WHERE privilege_type = 'SELECT'
    LOOP
        EXECUTE format('GRANT SELECT ON %s TO %s', decisions, reader);
    END LOOP;
END
$$;
COMMENT ON FUNCTION lshensemble_create_decisions IS 'internal: creates the table of a catalog''s decisions';

CREATE FUNCTION confirm_join(source regclass, source_column text, target regclass, target_column text,
                             catalog text DEFAULT 'column_catalog')
    RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION confirm_join(regclass, text, regclass, text, text) IS
    'records that a column refers to another';

CREATE FUNCTION confirm_join(source text, source_column text, target text, target_column text,
                             catalog text DEFAULT 'column_catalog')
    RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION confirm_join(text, text, text, text, text) IS
    'records that a column refers to another';

CREATE FUNCTION reject_join(source regclass, source_column text, target regclass, target_column text,
                            catalog text DEFAULT 'column_catalog')
    RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION reject_join(regclass, text, regclass, text, text) IS
    'records that a column does not refer to another';

CREATE FUNCTION reject_join(source text, source_column text, target text, target_column text,
                            catalog text DEFAULT 'column_catalog')
    RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION reject_join(text, text, text, text, text) IS
    'records that a column does not refer to another';

CREATE FUNCTION forget_join(source regclass, source_column text, target regclass, target_column text,
                            catalog text DEFAULT 'column_catalog')
    RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION forget_join(regclass, text, regclass, text, text) IS
    'removes the decision on a join, and returns whether there was one';

CREATE FUNCTION forget_join(source text, source_column text, target text, target_column text,
                            catalog text DEFAULT 'column_catalog')
    RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION forget_join(text, text, text, text, text) IS
    'removes the decision on a join, and returns whether there was one';
