-- Sketching one table into the column catalog.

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

CREATE FUNCTION lshensemble_source_kind(relkind "char") RETURNS text
    LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN CASE relkind WHEN 'r' THEN 'table' WHEN 'p' THEN 'partitioned table'
                    WHEN 'm' THEN 'materialized view' WHEN 'f' THEN 'foreign table'
                    WHEN 'v' THEN 'view' END;
COMMENT ON FUNCTION lshensemble_source_kind IS
    'internal: the word for a kind of relation; NULL if it has no rows to sketch';

CREATE TYPE lshensemble_sketch_item AS (
    attributes  int2[],
    column_name text,
    type_name   text,
    value_kind  text,  -- NULL if the type cannot be sketched
    key_kind    text,
    value_sql   text,
    count_sql   text
);
COMMENT ON TYPE lshensemble_sketch_item IS 'internal: a column or key that is about to be sketched';

CREATE FUNCTION lshensemble_sketch_items(relation oid) RETURNS lshensemble_sketch_item[]
    LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE
AS $$
DECLARE
    readable int2[] := @extschema@.lshensemble_readable_columns(relation);
BEGIN
    RETURN ARRAY(
        WITH keys AS MATERIALIZED (
            SELECT * FROM @extschema@.lshensemble_unique_keys(relation)),
        columns AS MATERIALIZED (
            SELECT a.attnum, a.attname::text, format_type(a.atttypid, a.atttypmod) AS type_name,
                   @extschema@.lshensemble_value_sql(a.attname, b.id) AS value_sql,
                   CASE WHEN @extschema@.lshensemble_is_oid(b.id) THEN 'integer'
                        WHEN t.typcategory = 'C'
                             OR NOT @extschema@.lshensemble_is_sketchable(b.id::regtype) THEN NULL
                        WHEN b.id = ANY ('{int2, int4, int8}'::regtype[]) THEN 'integer'
                        WHEN b.id = 'uuid'::regtype THEN 'uuid'
                        WHEN t.typcategory = 'N' THEN 'number'
                        WHEN t.typcategory = 'D' THEN 'datetime'
                        WHEN t.typcategory = 'B' THEN 'boolean'
                        ELSE 'text' END AS value_kind
            FROM pg_attribute a JOIN pg_type t ON t.oid = a.atttypid,
                 @extschema@.lshensemble_base_type(t.oid) b (id)
            WHERE a.attrelid = relation AND a.attnum = ANY (readable)
            ORDER BY a.attnum)
        SELECT (ARRAY[c.attnum], c.attname, c.type_name, c.value_kind,
                (SELECT k.key_kind FROM keys k WHERE k.attributes = ARRAY[c.attnum]),
                c.value_sql, format('count(%I)', c.attname))::@extschema@.lshensemble_sketch_item
        FROM columns c
        UNION ALL
        SELECT (k.attributes,
                @extschema@.lshensemble_key_name(array_agg(c.attname ORDER BY p.place)),
                '(' || string_agg(c.type_name, ', ' ORDER BY p.place) || ')', 'row', k.key_kind,
                'ROW(' || string_agg(c.value_sql, ', ' ORDER BY p.place) || ')',
                'count(*) FILTER (WHERE ROW(' || string_agg(c.value_sql, ', ') || ') IS NOT NULL)'
               )::@extschema@.lshensemble_sketch_item
        FROM keys k, unnest(k.attributes) WITH ORDINALITY p (attnum, place)
             JOIN columns c USING (attnum)
        WHERE cardinality(k.attributes) > 1
        GROUP BY k.attributes, k.key_kind
        HAVING count(c.value_kind) = cardinality(k.attributes));
END
$$;
COMMENT ON FUNCTION lshensemble_sketch_items IS
    'internal: the columns and keys of a table that the caller may read';

-- One scan computes everything.  The results come as arrays, a place for each
-- item, because a select list is too short for a wide table's aggregates.
CREATE FUNCTION lshensemble_scan_table(relation regclass, items lshensemble_sketch_item[], size int,
                                       OUT row_count bigint, OUT signatures minhash[],
                                       OUT value_counts bigint[],
                                       OUT min_values numeric[], OUT max_values numeric[])
    LANGUAGE plpgsql STRICT
    SET jit = off
    SET enable_partitionwise_aggregate = off
AS $$
DECLARE
    -- While it is built, a signature takes up to 24 bytes for each hash kept.
    max_size int := greatest(size, least(
        64 * size::bigint, 1048576,
        pg_size_bytes(current_setting('maintenance_work_mem')) / (24 * cardinality(items))));
    workers  text := current_setting('max_parallel_workers_per_gather');
    query    text;
BEGIN
    SELECT format('SELECT count(*), ARRAY[%s]::%s[], ARRAY[%s]::bigint[], '
                  'ARRAY[%s]::numeric[], ARRAY[%s]::numeric[] FROM %s',
               string_agg(CASE WHEN value_kind IS NULL THEN 'NULL' ELSE
                   format('%s(%s, %s, %s)', '@extschema@.minhash_agg', value_sql, size, max_size)
                   END, ', '),
               '@extschema@.minhash',
               string_agg(CASE WHEN value_kind IS NULL THEN 'NULL' ELSE count_sql END, ', '),
               string_agg(coalesce('min' || range_sql, 'NULL'), ', '),
               string_agg(coalesce('max' || range_sql, 'NULL'), ', '),
               relation)
    INTO query
    FROM unnest(items),
         LATERAL (SELECT CASE WHEN value_kind IN ('integer', 'number')
                              THEN '(' || value_sql || ')::text::numeric' END) r (range_sql);

    -- A worker's aggregates travel in one row, which holds at most 1,664 values.
    IF 4 * cardinality(items) >= 1664 THEN
        PERFORM set_config('max_parallel_workers_per_gather', '0', true);
    END IF;
    EXECUTE query INTO row_count, signatures, value_counts, min_values, max_values;
    PERFORM set_config('max_parallel_workers_per_gather', workers, true);
END
$$;
COMMENT ON FUNCTION lshensemble_scan_table IS
    'internal: reads a table once, and returns the signatures and counts of its items';

CREATE FUNCTION lshensemble_forget_table(catalog regclass, relation oid) RETURNS void
    LANGUAGE plpgsql STRICT
AS $$
BEGIN
    EXECUTE format('DELETE FROM %s WHERE %s(relation) = $1',
                   catalog, '@extschema@.lshensemble_ref_table')
    USING relation;
END
$$;
COMMENT ON FUNCTION lshensemble_forget_table IS 'internal: removes a table from a catalog';

CREATE FUNCTION lshensemble_check_size(size int) RETURNS void
    LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE
    SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    IF @extschema@.minhash_of('{}'::int[], size) IS NULL THEN
        RAISE null_value_not_allowed USING
            MESSAGE = 'size must not be null', HINT = 'Leave it out for the default.';
    END IF;
END
$$;
COMMENT ON FUNCTION lshensemble_check_size IS 'internal: raises unless a signature can have this size';

CREATE FUNCTION lshensemble_sketch_table(catalog regclass, source regclass, size int)
    RETURNS int
    LANGUAGE plpgsql
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    class pg_class;
    items @extschema@.lshensemble_sketch_item[];
    state text;
    scan  record;
BEGIN
    SELECT * INTO class FROM pg_class WHERE oid = source;
    IF NOT FOUND THEN
        RAISE undefined_table USING
            MESSAGE = 'the table does not exist', HINT = 'It may just have been dropped.';
    ELSIF @extschema@.lshensemble_source_kind(class.relkind) IS NULL THEN
        RAISE wrong_object_type USING
            MESSAGE = format('%s is not a table or a view', source),
            HINT = 'Only tables, foreign tables, views and materialized views are sketched.';
    ELSIF @extschema@.lshensemble_readable_columns(source) = '{}' THEN
        RAISE insufficient_privilege USING
            MESSAGE = format('%s has no column that you may read', source),
            HINT = 'Sketching needs the SELECT privilege.';
    END IF;

    -- Lock before looking at the columns.  LOCK TABLE refuses materialized
    -- views, foreign tables, and those who may read only some columns.
    EXECUTE format('SELECT FROM %s LIMIT 0', source);
    items := @extschema@.lshensemble_sketch_items(source);

    -- Taken before the scan, the state errs on the side of "changed".  Counters,
    -- though, run ahead of a snapshot that lasts for the whole transaction.
    state := @extschema@.lshensemble_table_state(source);
    IF state LIKE 'counters %' AND current_setting('transaction_isolation') NOT LIKE 'read %' THEN
        state := NULL;
    END IF;
    SELECT * INTO scan FROM @extschema@.lshensemble_scan_table(source, items, size);

    PERFORM @extschema@.lshensemble_forget_table(catalog, source);
    EXECUTE 'INSERT INTO ' || catalog || $insert$ (
            source_kind, schema_name, table_name, relation, row_count, source_state, sketched_for,
            details, sketched_at, column_name, column_number, attributes, type_name, value_kind,
            value_count, distinct_values, min_value, max_value, is_unique, key_kind, skipped, signature)
        SELECT $1, $2, $3, @extschema@.lshensemble_make_ref($4, 0::int2), $5, $6, $7, $8, $9, e.*
        FROM @extschema@.lshensemble_describe_items($4, $10, $11, $12, $13, $14) e$insert$
    USING @extschema@.lshensemble_source_kind(class.relkind),
          (SELECT nspname::text FROM pg_namespace WHERE oid = class.relnamespace),
          class.relname::text, class.oid, scan.row_count, state,
          @extschema@.lshensemble_viewpoint(class.oid, class.relkind),
          @extschema@.lshensemble_sketch_details(source, size), clock_timestamp(),
          items, scan.signatures, scan.value_counts, scan.min_values, scan.max_values;
    RETURN (SELECT count(value_kind) FROM unnest(items));
END
$$;
COMMENT ON FUNCTION lshensemble_sketch_table IS
    'internal: replaces a table''s rows in a catalog that the caller has locked';

-- A table without a primary key is presumed to have one in its first column, or
-- else in the first that is named as a key, if that is unique and never null.
CREATE FUNCTION lshensemble_describe_items(relation oid, items lshensemble_sketch_item[],
                                           signatures minhash[], value_counts bigint[],
                                           min_values numeric[], max_values numeric[])
    RETURNS TABLE (column_name text, column_number int, attributes lshensemble_ref[],
                   type_name text, value_kind text, value_count bigint, distinct_values bigint,
                   min_value numeric, max_value numeric, is_unique bool, key_kind text,
                   skipped text, signature minhash)
    LANGUAGE plpgsql STABLE PARALLEL SAFE
AS $$
#variable_conflict use_column
DECLARE
    -- An index does not cover the rows that a table inherits.
    keys_hold bool := (SELECT relkind = 'p' OR NOT relhassubclass FROM pg_class WHERE oid = relation);
BEGIN
    RETURN QUERY
    WITH scanned AS MATERIALIZED (
        SELECT i.*, coalesce(@extschema@.minhash_cardinality(i.signature), 0) AS estimate,
               CASE WHEN abs(i.low) + abs(i.high) < 1e300 THEN i.high - i.low + 1 END AS width,
               i.key_kind IS NOT NULL AND keys_hold AS is_declared,
               @extschema@.lshensemble_looks_unique(i.signature, i.value_count) AS looks_unique
        FROM ROWS FROM (unnest(items), unnest(signatures), unnest(value_counts),
                        unnest(min_values), unnest(max_values)) WITH ORDINALITY
             i (attributes, column_name, type_name, value_kind, key_kind, value_sql, count_sql,
                signature, value_count, low, high, place)),
    judged AS (
        SELECT s.*, k.kind,
               s.is_declared OR (s.looks_unique AND
                                 (k.kind = 'integer' AND s.width < s.value_count) IS NOT TRUE) AS is_unique
        FROM scanned s,
             LATERAL (SELECT CASE WHEN s.value_kind = 'number' AND s.low = trunc(s.low)
                                       AND s.high = trunc(s.high) AND s.estimate <= 1.2 * s.width
                                  THEN 'integer' ELSE s.value_kind END) k (kind))
    SELECT j.column_name,
           CASE WHEN cardinality(j.attributes) = 1 THEN j.attributes[1]::int END,
           ARRAY(SELECT @extschema@.lshensemble_make_ref(relation, a) FROM unnest(j.attributes) a),
           j.type_name, j.kind, j.value_count,
           CASE WHEN j.is_declared OR (j.is_unique AND j.width = j.value_count) THEN j.value_count
                WHEN j.kind IS NOT NULL THEN
                    least(j.estimate, j.value_count, CASE j.kind WHEN 'integer' THEN j.width END)::bigint END,
           CASE WHEN j.width IS NOT NULL THEN j.low END,
           CASE WHEN j.width IS NOT NULL THEN j.high END,
           j.is_unique,
           coalesce(CASE WHEN keys_hold THEN j.key_kind END,
                    CASE WHEN NOT bool_or(keys_hold AND j.key_kind IS NOT DISTINCT FROM 'primary') OVER ()
                          AND j.place = min(j.place) FILTER (
                              WHERE j.is_unique AND j.value_count >= ALL (array_remove(value_counts, NULL))
                                AND (j.place = 1 OR @extschema@.lshensemble_marks_key(j.column_name))) OVER ()
                         THEN 'presumed' END),
           CASE WHEN j.kind IS NULL THEN format('type %s is not supported', j.type_name) END,
           j.signature
    FROM judged j
    ORDER BY j.place;
END
$$;
COMMENT ON FUNCTION lshensemble_describe_items IS
    'internal: what a scan''s results say of each column and key';

CREATE FUNCTION sketch_table(source regclass, catalog text DEFAULT 'column_catalog',
                             size int DEFAULT 1024)
    RETURNS int
    LANGUAGE plpgsql STRICT
AS $$
DECLARE
    catalog_id pg_catalog.regclass := @extschema@.lshensemble_open_catalog(catalog);
    sketched   pg_catalog.int4;
BEGIN
    PERFORM @extschema@.lshensemble_check_size(size);
    PERFORM @extschema@.lshensemble_lock_catalog(catalog_id);
    sketched := @extschema@.lshensemble_sketch_table(catalog_id, source, size);
    PERFORM @extschema@.lshensemble_index_catalog(catalog_id);
    RETURN sketched;
END
$$;
COMMENT ON FUNCTION sketch_table IS
    'sketches one table or view into the column catalog, changed or not; returns the number of columns and keys sketched';
