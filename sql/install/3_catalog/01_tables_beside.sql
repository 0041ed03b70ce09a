-- The stored formats of the tables beside a catalog: see src/catalog/store/companion.c.

CREATE FUNCTION lshensemble_create_companion(catalog regclass, kind text, table_name text) RETURNS void
    LANGUAGE plpgsql STRICT
AS $$
DECLARE
    class     pg_class := (SELECT c FROM pg_class c WHERE oid = catalog);
    companion text := format('%s.%I', class.relnamespace::regnamespace, table_name);
    reader    text;
BEGIN
    EXECUTE 'CREATE TABLE ' || companion || CASE kind
    -- A table's columns are found by their references or, once those are gone, by their last names.
    WHEN 'decisions' THEN $table$ (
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
        CONSTRAINT lshensemble_decisions_format_1 CHECK (status IN ('confirmed', 'rejected')))$table$
    WHEN 'paths' THEN $table$ (
        name    text PRIMARY KEY,
        options jsonb NOT NULL,
        CONSTRAINT lshensemble_paths_format_1 CHECK (starts_with(name, '/')))$table$
    WHEN 'counts' THEN $table$ (
        question bigint PRIMARY KEY,
        state    bigint NOT NULL,
        answer   bigint[] NOT NULL,
        CONSTRAINT lshensemble_counts_format_1 CHECK (array_position(answer, NULL) IS NULL))$table$
    WHEN 'seen' THEN $table$ (
        edge        bytea PRIMARY KEY,
        identity    bigint,
        status      text NOT NULL,
        orphan_rows bigint,
        CONSTRAINT lshensemble_seen_format_1 CHECK (orphan_rows >= 0))$table$ END;
    EXECUTE format('COMMENT ON TABLE %s IS %L', companion, CASE kind
        WHEN 'decisions' THEN 'joins that a person has confirmed or rejected'
        WHEN 'paths' THEN 'files and folders that a person has added, with their options'
        WHEN 'counts' THEN 'what was counted in sources that have not changed since'
        WHEN 'seen' THEN 'the edges that a person has been shown, with their orphans' END);
    PERFORM @extschema@.lshensemble_make_private(companion::regclass);
    EXECUTE format('ALTER TABLE %s OWNER TO %s', companion, class.relowner::regrole);

    -- Whoever may read the catalog has to be able to obey the decisions, and to name what was added.
    FOR reader IN
        SELECT coalesce(nullif(grantee, 0)::regrole::text, 'PUBLIC') FROM aclexplode(class.relacl)
        WHERE privilege_type = 'SELECT' AND kind IN ('decisions', 'paths')
    LOOP
        EXECUTE format('GRANT SELECT ON %s TO %s', companion, reader);
    END LOOP;
END
$$;
COMMENT ON FUNCTION lshensemble_create_companion IS 'internal: creates one of the tables beside a catalog';

CREATE FUNCTION lshensemble_companion(catalog regclass, kind text, creates bool) RETURNS regclass
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT;
COMMENT ON FUNCTION lshensemble_companion IS 'internal: one of the tables beside a catalog; NULL if there is none';
