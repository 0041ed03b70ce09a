-- Bringing the column catalog up to date with a database: see src/catalog/source/table.

CREATE FUNCTION lshensemble_summarize_add(internal, int, int, bool, VARIADIC "any") RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5;
CREATE FUNCTION lshensemble_summarize_combine(internal, internal) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
CREATE FUNCTION lshensemble_summarize_write(internal) RETURNS bytea
    AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION lshensemble_summarize_read(bytea, internal) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;

CREATE AGGREGATE lshensemble_summarize(size int, max_size int, by_role bool, VARIADIC "any") (
    STYPE = internal,
    SFUNC = lshensemble_summarize_add,
    COMBINEFUNC = lshensemble_summarize_combine,
    SERIALFUNC = lshensemble_summarize_write,
    DESERIALFUNC = lshensemble_summarize_read,
    FINALFUNC = lshensemble_summarize_write,
    PARALLEL = SAFE
);

COMMENT ON FUNCTION lshensemble_summarize_add IS 'internal: adds a value to a summary';
COMMENT ON FUNCTION lshensemble_summarize_combine IS 'internal: unites two summaries';
COMMENT ON FUNCTION lshensemble_summarize_write IS 'internal: a summary as bytes';
COMMENT ON FUNCTION lshensemble_summarize_read IS 'internal: a summary from a worker';
COMMENT ON AGGREGATE lshensemble_summarize(int, int, bool, VARIADIC "any") IS
    'internal: all that the catalog keeps of a column''s values';

CREATE FUNCTION lshensemble_key_name(column_names text[]) RETURNS text
    LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN CASE cardinality(column_names) WHEN 1 THEN column_names[1] ELSE
    (SELECT '(' || string_agg(quote_ident(n), ', ') || ')' FROM unnest(column_names) n) END;
COMMENT ON FUNCTION lshensemble_key_name IS
    'internal: the name of a column, or "(a, b)" for several';

CREATE FUNCTION lshensemble_readable_columns(relation oid) RETURNS int2[]
    LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE
AS $$
BEGIN
    RETURN ARRAY(SELECT a.attnum
                 FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid
                 WHERE c.oid = relation AND a.attnum > 0 AND NOT a.attisdropped
                   AND has_schema_privilege(c.relnamespace, 'USAGE')
                   AND has_column_privilege(c.oid, a.attnum, 'SELECT')
                 ORDER BY a.attnum);
END
$$;
COMMENT ON FUNCTION lshensemble_readable_columns IS
    'internal: the numbers of the columns that the caller may read';

CREATE FUNCTION lshensemble_sketch_details(relation oid, size int) RETURNS jsonb
    LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN jsonb_build_object(
    'size', size,
    'columns', hashtextextended(array_to_string(lshensemble_readable_columns(relation), ' '), 0));
COMMENT ON FUNCTION lshensemble_sketch_details IS
    'internal: what a table''s signatures depend on besides the table';

CREATE FUNCTION lshensemble_schemas(names text[]) RETURNS oid[]
    LANGUAGE plpgsql STABLE PARALLEL SAFE
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    missing text;
BEGIN
    SELECT n INTO missing FROM unnest(names) n
    WHERE NOT EXISTS (SELECT FROM pg_namespace WHERE nspname = n);
    IF FOUND THEN
        RAISE invalid_schema_name USING
            MESSAGE = format('schema "%s" does not exist', missing),
            HINT = 'Give each name as pg_namespace has it, without quotes.';
    END IF;
    RETURN ARRAY(SELECT oid FROM pg_namespace
                 WHERE coalesce(nspname = ANY (names),
                                nspname !~ '^pg_' AND nspname <> 'information_schema'));
END
$$;
COMMENT ON FUNCTION lshensemble_schemas IS
    'internal: the schemas of these names, or for NULL all but the system''s';

CREATE FUNCTION lshensemble_is_excluded(class pg_class, exclude text) RETURNS bool
    LANGUAGE sql STABLE PARALLEL SAFE
RETURN exclude IS NOT NULL AND
       ((class).relname ~ exclude OR
        (SELECT nspname FROM pg_namespace WHERE oid = (class).relnamespace) || '.' || (class).relname ~ exclude);
COMMENT ON FUNCTION lshensemble_is_excluded IS
    'internal: whether a table''s name, with or without its schema, matches a pattern';

-- Partitions go too: one that was a table of its own now counts in its parent.
CREATE FUNCTION lshensemble_tidy_catalog(catalog regclass, schemas oid[], exclude text) RETURNS void
    LANGUAGE plpgsql
AS $$
BEGIN
    PERFORM @extschema@.lshensemble_migrate_foreign_tables(), @extschema@.lshensemble_follow_decisions(catalog);
    EXECUTE 'DELETE FROM ' || catalog || $delete$ e
        WHERE e.relation IS NOT NULL AND NOT EXISTS (
            SELECT FROM pg_class c
            WHERE c.oid = @extschema@.lshensemble_ref_table(e.relation)
              AND NOT (c.relnamespace = ANY ($1) AND
                       (c.relispartition OR @extschema@.lshensemble_is_excluded(c, $2))))$delete$
    USING schemas, exclude;
    EXECUTE 'UPDATE ' || catalog || $update$ e
        SET (schema_name, table_name, column_name, table_words, column_words, named_as_key) = (
            SELECT n.nspname, c.relname, name, @extschema@.lshensemble_stem(c.relname),
                   @extschema@.lshensemble_stem(name), @extschema@.lshensemble_marks_key(name)
            FROM coalesce(@extschema@.lshensemble_key_name(
                              @extschema@.lshensemble_column_names(e.attributes)), e.column_name) name)
        FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
        WHERE c.oid = @extschema@.lshensemble_ref_table(e.relation)
          AND (e.schema_name <> n.nspname OR e.table_name <> c.relname OR
               @extschema@.lshensemble_column_names(e.attributes) <> ARRAY[e.column_name]
               AND e.column_name <> @extschema@.lshensemble_key_name(
                                        @extschema@.lshensemble_column_names(e.attributes)))$update$;
END
$$;
COMMENT ON FUNCTION lshensemble_tidy_catalog IS
    'internal: forgets dropped and excluded tables, and records new names';

-- Those that have waited longest come first, so that a run gets further after
-- an interruption even if its tables have no state to compare.  A table is also
-- due if a column of it has two rows.
CREATE FUNCTION lshensemble_plan_tables(catalog regclass, schema_names text[], exclude text,
                                        include_views bool, force bool, size int, sample_rows bigint)
    RETURNS oid[]
    LANGUAGE plpgsql
AS $$
DECLARE
    schemas oid[] := @extschema@.lshensemble_schemas(schema_names);
    due     oid[];
BEGIN
    PERFORM '' ~ exclude;
    PERFORM @extschema@.lshensemble_tidy_catalog(catalog, schemas, exclude);
    EXECUTE $query$
        SELECT coalesce(array_agg(c.oid ORDER BY e.sketched_at NULLS FIRST, c.relnamespace, c.relname), '{}')
        FROM pg_class c
        LEFT JOIN (SELECT DISTINCT ON (1) @extschema@.lshensemble_ref_table(relation) AS oid,
                          source_state, details, sketched_at
                   FROM $query$ || catalog || $query$
                   WHERE relation IS NOT NULL
                   ORDER BY 1, sketched_at DESC) e USING (oid)
        WHERE c.relnamespace = ANY ($1) AND NOT c.relispartition
          AND (c.relkind IN ('r', 'p', 'm', 'f') OR (c.relkind = 'v' AND $2))
          AND NOT @extschema@.lshensemble_is_excluded(c, $5)
          AND c.oid <> ALL (ARRAY(SELECT conrelid FROM pg_constraint WHERE conname ~ '^lshensemble_[a-z]+_format_'))
          AND CASE WHEN $3 OR c.oid IN (SELECT @extschema@.lshensemble_ref_table(relation)
                                        FROM $query$ || catalog || $query$ WHERE relation IS NOT NULL
                                        GROUP BY 1, column_name, cardinality(attributes) HAVING count(*) > 1)
                        OR (e.details->'sample_rows' IS NOT NULL AND
                            e.details->'sample_rows' IS DISTINCT FROM to_jsonb($6))
                        OR e.details - 'sample_rows' IS DISTINCT FROM
                           @extschema@.lshensemble_sketch_details(c.oid, $4)
                   THEN true
                   ELSE coalesce(@extschema@.lshensemble_table_state(c.oid) <> e.source_state, true) END$query$
    INTO due USING schemas, include_views, force, size, exclude, sample_rows;
    RETURN due;
END
$$;
COMMENT ON FUNCTION lshensemble_plan_tables IS
    'internal: tidies a catalog, and lists the tables that are new to it or may have changed';

CREATE FUNCTION sketch_table(source regclass, catalog text DEFAULT 'column_catalog', size int DEFAULT 0)
    RETURNS int
    AS 'MODULE_PATHNAME', 'lshensemble_sketch_one_table' LANGUAGE c STRICT;
COMMENT ON FUNCTION sketch_table IS
    'sketches one table or view into the column catalog, changed or not; returns the number of columns and keys sketched';

CREATE PROCEDURE sketch_tables(schemas text[] DEFAULT NULL, catalog text DEFAULT 'column_catalog',
                               include_views bool DEFAULT false, force bool DEFAULT false,
                               size int DEFAULT 0, lock_wait interval DEFAULT '2 seconds',
                               commit_each bool DEFAULT true, exclude text DEFAULT NULL,
                               sample_rows bigint DEFAULT NULL)
    AS 'MODULE_PATHNAME', 'lshensemble_sketch_tables' LANGUAGE c;
COMMENT ON PROCEDURE sketch_tables IS
    'sketches new and changed tables into the column catalog, and forgets dropped ones';
