-- The one migration of what earlier releases stored.  A run that writes calls it.

CREATE FUNCTION lshensemble_role(name text, value_kind text, key_kind text, in_file bool, is_unique bool,
                                 distinct_values float8, min_value float8, max_value float8)
    RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION lshensemble_role IS 'internal: the role of a column that release 1.0 sketched';

-- A table has to be read again if it has text, which gains a loose signature;
-- if a number may have been taken for a whole one; or if a key gains a larger
-- signature.  The rest are as this release would have left them.
--
-- Files are all read again, because their states match no run's.
CREATE FUNCTION lshensemble_migrate_catalog(catalog regclass) RETURNS void
    LANGUAGE plpgsql STRICT
AS $$
BEGIN
    EXECUTE format('ALTER TABLE %s ADD role text, ADD column_words text, ADD table_words text, '
                   'ADD named_as_key bool, ADD is_sample bool, ADD loose_signature %s.minhash',
                   catalog, '@extschema@');

    PERFORM @extschema@.lshensemble_index_lookups(catalog);

    -- That release let two runs under REPEATABLE READ both store a source.
    EXECUTE format($delete$
        DELETE FROM %1$s WHERE entry_id IN (
            SELECT entry_id
            FROM (SELECT entry_id, row_number() OVER (
                             PARTITION BY %2$s.lshensemble_ref_table(relation),
                                          CASE WHEN relation IS NULL THEN table_name COLLATE "C" END,
                                          column_name COLLATE "C", cardinality(attributes)
                             ORDER BY entry_id DESC) AS age
                  FROM %1$s) entries
            WHERE age > 1)$delete$, catalog, '@extschema@');

    EXECUTE format($update$
        WITH lacking AS MATERIALIZED (
            SELECT DISTINCT %2$s.lshensemble_ref_table(relation) AS oid FROM %1$s
            WHERE signature IS NOT NULL
              AND (value_kind = 'text'
                   OR (value_kind = 'integer' AND type_name !~ '^(smallint|integer|bigint|oid)$')
                   OR (is_unique AND details->'size' = '1024' AND NOT %2$s.minhash_is_exact(signature))))
        UPDATE %1$s
        SET column_words = %2$s.lshensemble_stem(column_name),
            table_words = CASE WHEN relation IS NULL THEN %2$s.lshensemble_path_stem(table_name)
                               ELSE %2$s.lshensemble_stem(table_name) END,
            named_as_key = %2$s.lshensemble_marks_key(column_name),
            is_sample = false,
            role = %2$s.lshensemble_role(
                column_name, value_kind, coalesce(key_kind, ''), relation IS NULL, is_unique, distinct_values,
                CASE WHEN abs(min_value) < 1e100 THEN round(min_value) ELSE 'NaN' END,
                CASE WHEN abs(max_value) < 1e100 THEN round(max_value) ELSE 'NaN' END),
            details = CASE WHEN relation IS NULL THEN details
                           WHEN %2$s.lshensemble_ref_table(relation) IN (TABLE lacking)
                               THEN details || '{"columns": null}'
                           WHEN details->'size' = '1024' THEN details || '{"size": 0}'
                           ELSE details END
        WHERE column_name IS NOT NULL$update$, catalog, '@extschema@');
EXCEPTION WHEN duplicate_column THEN
    RAISE duplicate_column USING
        MESSAGE = format('column catalog %s cannot be upgraded: %s', catalog, SQLERRM),
        HINT = 'This release adds a column of that name. Rename yours.';
END
$$;
COMMENT ON FUNCTION lshensemble_migrate_catalog IS 'internal: brings a catalog of release 1.0 to the present layout';
