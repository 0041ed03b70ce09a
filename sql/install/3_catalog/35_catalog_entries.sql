-- Reading the column catalog.  Every answer is made from lshensemble_entries,
-- which alone decides what the caller may be told.

CREATE TYPE lshensemble_entry AS (
    relation        oid,  -- NULL for a file
    schema_name     text,
    table_name      text,
    column_name     text,
    column_number   int,
    attributes      lshensemble_ref[],
    value_kind      text,
    type_name       text,
    has_nulls       bool,
    distinct_values bigint,
    min_value       float8,
    max_value       float8,
    is_unique       bool,
    key_kind        text,
    sketched_at     timestamptz,
    source_state    text,
    column_stem     text,
    table_stem      text,
    marks_key       bool,
    is_label        bool  -- its values name things: not counts, amounts, dates or flags
);
COMMENT ON TYPE lshensemble_entry IS 'internal: a sketched column or key, under its present names';

-- The signature travels beside an entry, not in it, or it would be fetched
-- from the TOAST table each time an entry is made.
CREATE TYPE lshensemble_sketch AS (id bigint, entry lshensemble_entry, signature minhash);
COMMENT ON TYPE lshensemble_sketch IS 'internal: an entry with its signature, and its id if it is stored';

-- Whole numbers identify things if their name says so, or if they are long and
-- of one length, as registration numbers are and as counts and years are not.
CREATE FUNCTION lshensemble_is_label(value_kind text, distinct_values bigint, marks_key bool,
                                     min_value numeric, max_value numeric)
    RETURNS bool
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN distinct_values >= 5 AND CASE
    WHEN value_kind = 'integer' THEN
        marks_key OR (min_value >= 100000 AND max_value < 2 * min_value) IS TRUE
    ELSE value_kind IN ('text', 'uuid', 'row') END;
COMMENT ON FUNCTION lshensemble_is_label IS
    'internal: whether sharing a column''s values means something by itself';

-- A numeric can be too large or too small for float8, and so can a quotient of two.
CREATE FUNCTION lshensemble_bound(value numeric) RETURNS float8
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN abs(value) < 1e100 THEN round(value, 20)::float8 END;
COMMENT ON FUNCTION lshensemble_bound IS
    'internal: a column''s least or greatest value, fit for arithmetic; NULL if too large';

CREATE FUNCTION lshensemble_entries(catalog regclass, entry_ids bigint[] DEFAULT NULL)
    RETURNS SETOF lshensemble_sketch
    LANGUAGE plpgsql STABLE PARALLEL SAFE ROWS 10000
AS $$
BEGIN
    RETURN QUERY EXECUTE $query$
        SELECT e.entry_id,
               (c.oid, coalesce(n.nspname::text COLLATE "default", e.schema_name), now.table_name,
                now.column_name,
                -- A restore renumbers the columns after a dropped one.
                CASE WHEN cardinality(e.attributes) = 1 THEN @extschema@.lshensemble_ref_column(e.attributes[1])
                     ELSE e.column_number END,
                e.attributes, e.value_kind, e.type_name, e.value_count < e.row_count,
                e.distinct_values, @extschema@.lshensemble_bound(e.min_value),
                @extschema@.lshensemble_bound(e.max_value), e.is_unique, e.key_kind,
                e.sketched_at, e.source_state, @extschema@.lshensemble_stem(now.column_name),
                @extschema@.lshensemble_stem(CASE WHEN c.oid IS NOT NULL THEN now.table_name
                    ELSE regexp_replace(now.table_name, '^.*/|[.][^./]*$', '', 'g') END),
                @extschema@.lshensemble_marks_key(now.column_name),
                @extschema@.lshensemble_is_label(e.value_kind, e.distinct_values,
                    @extschema@.lshensemble_marks_key(now.column_name), e.min_value, e.max_value)
               )::@extschema@.lshensemble_entry,
               e.signature
        FROM $query$ || catalog || $query$ e
        LEFT JOIN pg_class c ON c.oid = @extschema@.lshensemble_ref_table(e.relation)
        LEFT JOIN pg_namespace n ON n.oid = c.relnamespace,
        LATERAL (SELECT coalesce(c.relname::text COLLATE "default", e.table_name),
                        CASE WHEN e.relation IS NULL THEN e.column_name
                             ELSE @extschema@.lshensemble_key_name(
                                      @extschema@.lshensemble_column_names(e.attributes)) END
                 OFFSET 0) now (table_name, column_name)
        WHERE ($1 IS NULL OR e.entry_id = ANY ($1)) AND e.signature IS NOT NULL
          AND now.column_name IS NOT NULL
          AND (e.relation IS NULL OR
               has_schema_privilege(n.oid, 'USAGE') AND NOT pg_is_other_temp_schema(n.oid)
               AND true = ALL (SELECT has_column_privilege(
                                   c.oid, @extschema@.lshensemble_ref_column(a), 'SELECT')
                               FROM unnest(e.attributes) a)
               AND (c.relkind IN ('r', 'p', 'm') AND NOT row_security_active(c.oid) OR
                    e.sketched_for = @extschema@.lshensemble_viewpoint(c.oid, c.relkind)))$query$
    USING entry_ids;
END
$$;
COMMENT ON FUNCTION lshensemble_entries IS
    'internal: the signatures in a catalog whose columns exist and are readable by the caller';

CREATE FUNCTION lshensemble_source_name(entry lshensemble_entry) RETURNS text
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN coalesce(quote_ident((entry).schema_name) || '.' || quote_ident((entry).table_name),
                (entry).table_name);
COMMENT ON FUNCTION lshensemble_source_name IS
    'internal: an entry''s table, quoted and qualified, or the name of its file';

CREATE FUNCTION lshensemble_staleness(entries lshensemble_entry[]) RETURNS jsonb
    LANGUAGE sql STABLE STRICT PARALLEL RESTRICTED
RETURN (SELECT coalesce(jsonb_object_agg(relation, lshensemble_may_be_stale(relation, source_state)), '{}')
        FROM (SELECT DISTINCT relation, source_state FROM unnest(entries) WHERE relation IS NOT NULL) t);
COMMENT ON FUNCTION lshensemble_staleness IS
    'internal: for each table of some entries, by OID, whether it may have changed';

CREATE FUNCTION lshensemble_find_table(name text) RETURNS regclass
    LANGUAGE plpgsql STABLE
AS $$
BEGIN
    RETURN pg_catalog.to_regclass(name);
EXCEPTION WHEN invalid_name OR syntax_error OR feature_not_supported THEN
    RETURN NULL;
END
$$;
COMMENT ON FUNCTION lshensemble_find_table IS
    'internal: the table that a name means on the caller''s search_path, or NULL';

-- A name is first a file's, then a table's as SQL reads it (which the caller has
-- looked up).  Failing both, it may be the end of one file's path, or one table's
-- name as answers print it.
CREATE FUNCTION lshensemble_source_rows(catalog regclass, name text, relation regclass)
    RETURNS TABLE (entry_id bigint, column_name text, skipped text)
    LANGUAGE plpgsql STABLE PARALLEL SAFE
AS $$
DECLARE
    meanings text[];
BEGIN
    RETURN QUERY EXECUTE
        format('SELECT entry_id, column_name, skipped FROM %s WHERE relation IS NULL AND table_name = $1',
               catalog)
    USING name;
    IF FOUND THEN
        RETURN;
    END IF;

    IF relation IS NULL THEN
        EXECUTE format('SELECT ARRAY(SELECT DISTINCT table_name FROM %s WHERE relation IS NULL '
                       'AND right(table_name, length($1)) = $1 ORDER BY 1)', catalog)
        INTO meanings USING '/' || name;
        IF cardinality(meanings) = 1 THEN
            RETURN QUERY SELECT * FROM @extschema@.lshensemble_source_rows(catalog, meanings[1], NULL);
            RETURN;
        END IF;

        meanings := meanings || ARRAY(
            SELECT oid::regclass::text FROM pg_class
            WHERE relname = name AND has_schema_privilege(relnamespace, 'USAGE')
              AND @extschema@.lshensemble_source_kind(relkind) IS NOT NULL
              AND NOT pg_is_other_temp_schema(relnamespace) ORDER BY 1);
        IF meanings = '{}' THEN
            RAISE undefined_table USING
                MESSAGE = format('there is no table or sketched file "%s"', name),
                HINT = format('Write a table as schema.table. The table_name column of %s '
                              'has the names of the files.', catalog);
        ELSIF cardinality(meanings) > 1 THEN
            RAISE ambiguous_parameter USING
                MESSAGE = format('"%s" names %s tables or files', name, cardinality(meanings)),
                DETAIL = format('Among them are %s.', array_to_string(meanings[1:3], ', ')),
                HINT = 'Add the schema, or more of the path.';
        END IF;
        relation := meanings[1];
    END IF;
    IF @extschema@.lshensemble_readable_columns(relation) = '{}' THEN
        RAISE insufficient_privilege USING
            MESSAGE = format('%s has no column that you may read', relation),
            HINT = 'Searching needs the SELECT privilege.';
    END IF;

    RETURN QUERY EXECUTE
        format('SELECT entry_id, coalesce(%s(%s(attributes)), ''''), skipped FROM %s '
               'WHERE %s(relation) = $1', '@extschema@.lshensemble_key_name',
               '@extschema@.lshensemble_column_names', catalog, '@extschema@.lshensemble_ref_table')
    USING relation::oid;
    IF NOT FOUND THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = format('%s is not in column catalog %s', relation, catalog),
            HINT = format('Add it with sketch_table(%L). A partition is sketched as its parent.',
                          relation);
    END IF;
END
$$;
COMMENT ON FUNCTION lshensemble_source_rows IS
    'internal: the rows of a catalog for the table or file that a caller names';

-- Runs a query that returns one row, and lets go of its locks: a search may
-- read more tables than the lock table has room for.
CREATE FUNCTION lshensemble_read(query text) RETURNS jsonb
    LANGUAGE plpgsql STABLE STRICT
AS $$
DECLARE
    result jsonb;
BEGIN
    EXECUTE format('SELECT to_jsonb(r) FROM (%s) r', query) INTO result;
    RAISE SQLSTATE 'LSH00';
EXCEPTION WHEN SQLSTATE 'LSH00' THEN
    RETURN result;
END
$$;
COMMENT ON FUNCTION lshensemble_read IS 'internal: the one row of a query, keeping no lock';

CREATE FUNCTION lshensemble_parts(entry lshensemble_entry)
    RETURNS TABLE (place bigint, value_sql text, base_type oid, collation_id oid)
    LANGUAGE plpgsql STABLE PARALLEL SAFE ROWS 1
AS $$
BEGIN
    RETURN QUERY
    SELECT p.place, @extschema@.lshensemble_value_sql(a.attname, b.id),
           CASE WHEN @extschema@.lshensemble_is_oid(b.id) THEN 'oid'::regtype::oid ELSE b.id END,
           a.attcollation
    FROM unnest(entry.attributes) WITH ORDINALITY p (ref, place)
    JOIN pg_attribute a ON a.attrelid = entry.relation
                       AND a.attnum = @extschema@.lshensemble_ref_column(p.ref),
    @extschema@.lshensemble_base_type(a.atttypid) b (id);
END
$$;
COMMENT ON FUNCTION lshensemble_parts IS 'internal: the columns that make up an entry of a table';

-- A catalog has signatures only for the lists of columns that are keys, so this
-- one reads the table.
CREATE FUNCTION lshensemble_combine(parts lshensemble_entry[]) RETURNS lshensemble_sketch
    LANGUAGE plpgsql STABLE STRICT
AS $$
DECLARE
    entry     @extschema@.lshensemble_entry := parts[1];
    signature @extschema@.minhash;
    fields    text;
    scan      jsonb;
BEGIN
    SELECT @extschema@.lshensemble_key_name(array_agg(p.column_name)), array_agg(p.attributes[1]),
           bool_or(p.has_nulls), bool_or(p.marks_key)
    INTO entry.column_name, entry.attributes, entry.has_nulls, entry.marks_key
    FROM unnest(parts) p;

    SELECT string_agg(value_sql, ', ' ORDER BY place) INTO fields
    FROM @extschema@.lshensemble_parts(entry);
    scan := @extschema@.lshensemble_read(format(
        'SELECT %s(ROW(%s))::text AS signature, count(*) FROM %s WHERE ROW(%2$s) IS NOT NULL',
        '@extschema@.minhash_agg', fields, entry.relation::regclass));
    signature := (scan->>'signature')::@extschema@.minhash;

    entry.column_number := NULL;
    entry.value_kind := 'row';
    entry.type_name := NULL;
    entry.distinct_values := coalesce(@extschema@.minhash_cardinality(signature), 0);
    entry.min_value := NULL;
    entry.max_value := NULL;
    entry.is_unique := @extschema@.lshensemble_looks_unique(signature, (scan->>'count')::bigint);
    entry.key_kind := (SELECT k.key_kind FROM @extschema@.lshensemble_unique_keys(entry.relation) k
                       WHERE k.attributes <@ ARRAY(SELECT @extschema@.lshensemble_ref_column(a)
                                                   FROM unnest(entry.attributes) a)
                       ORDER BY 1 LIMIT 1);
    entry.column_stem := @extschema@.lshensemble_stem(entry.column_name);
    entry.is_label := true;
    RETURN (NULL, entry, signature)::@extschema@.lshensemble_sketch;
END
$$;
COMMENT ON FUNCTION lshensemble_combine IS
    'internal: an entry and a signature for several columns of one table, taken together';

CREATE FUNCTION lshensemble_find_entry(catalog regclass, name text, relation regclass, wanted text)
    RETURNS lshensemble_sketch
    LANGUAGE plpgsql STABLE
AS $$
DECLARE
    stored record;
    parts  @extschema@.lshensemble_entry[];
    answer @extschema@.lshensemble_sketch;
BEGIN
    IF wanted IS NULL OR (name IS NULL AND relation IS NULL) THEN
        RAISE null_value_not_allowed USING
            MESSAGE = 'table and column must not be null',
            HINT = 'Name both, as in joinable_columns(''orders'', ''customer_id'').';
    END IF;

    SELECT * INTO stored FROM @extschema@.lshensemble_source_rows(catalog, name, relation) r
    WHERE r.column_name = wanted OR (coalesce(r.column_name, '') = '' AND r.skipped IS NOT NULL)
    ORDER BY r.column_name = wanted DESC NULLS LAST LIMIT 1;

    IF NOT FOUND AND wanted ~ '^[(].+,.+[)]$' THEN
        parts := ARRAY(
            SELECT e.entry
            FROM regexp_matches(wanted, '(?:"[^"]*")+|[^[:space:],()]+', 'g')
                     WITH ORDINALITY m (word, place),
                 @extschema@.lshensemble_find_entry(catalog, name, relation, (parse_ident(word[1]))[1]) e
            ORDER BY m.place);
        IF (parts[2]).relation IS NOT NULL THEN
            RETURN @extschema@.lshensemble_combine(parts);
        END IF;
    END IF;
    IF stored.entry_id IS NULL THEN
        RAISE undefined_column USING
            MESSAGE = format('column catalog %s has no column "%s" of %s',
                             catalog, wanted, coalesce(relation::text, name)),
            HINT = 'Give the name without quotes. If the column is new, run CALL sketch_tables().';
    ELSIF stored.skipped IS NOT NULL THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = format('column "%s" of %s was skipped', wanted, coalesce(relation::text, name)),
            DETAIL = format('The reason was: %s.', stored.skipped),
            HINT = 'Sketch it again, or search with minhash_agg of a cast of the column.';
    END IF;

    SELECT * INTO answer FROM @extschema@.lshensemble_entries(catalog, ARRAY[stored.entry_id]);
    IF NOT FOUND THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = format('column "%s" of %s has no signature that you may use',
                             wanted, coalesce(relation::text, name)),
            DETAIL = 'It had no values, or you may not read all that was sketched.',
            HINT = 'Sketch it again, into a catalog of your own if this one is another role''s.';
    END IF;
    RETURN answer;
END
$$;
COMMENT ON FUNCTION lshensemble_find_entry IS
    'internal: the entry for a column that a caller names, or for a list "(a, b)"';

CREATE FUNCTION lshensemble_without_placeholders(source minhash, target minhash) RETURNS minhash
    AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 100;
COMMENT ON FUNCTION lshensemble_without_placeholders IS
    'internal: a signature without those of 0, -1 and '''' that the target lacks';

-- The column statistics say nothing of how few rows the filter will leave to
-- compare, and a scan of a catalog fetches every signature: insist on the index.
CREATE FUNCTION lshensemble_search(catalog regclass, query minhash, threshold float8,
                                   filter text DEFAULT 'true', max_results int DEFAULT NULL)
    RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL SAFE
    SET enable_seqscan = off
AS $$
DECLARE
    entry_ids bigint[];
BEGIN
    EXECUTE format('SELECT ARRAY(SELECT entry_id FROM %s WHERE signature OPERATOR(%s.@>) $1 '
                   'AND (%s) IS TRUE LIMIT $2)', catalog, '@extschema@', filter)
    INTO entry_ids USING @extschema@.minhash_query(query, threshold), max_results;
    RETURN entry_ids;
END
$$;
COMMENT ON FUNCTION lshensemble_search IS
    'internal: the entries that contain a signature, from the catalog''s index';
