-- The pairs of columns that the join graph considers.
--
-- Small integers lie in every serial key, so the pairs that reach the threshold
-- can number tables times columns.  But where values fit many targets they
-- choose none, and only a name can.  So a source is paired with the few targets
-- that its values single out, and with the few that its name does.

CREATE FUNCTION lshensemble_max_rivals() RETURNS int
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN 24;
COMMENT ON FUNCTION lshensemble_max_rivals IS
    'internal: the most targets that values or a name can fit and still say something';

CREATE TYPE lshensemble_pair AS (source_id bigint, target_id bigint);
COMMENT ON TYPE lshensemble_pair IS 'internal: two entries of a catalog';

-- Words are compared once, not once for each pair of columns.  A word that too
-- many targets have may still be rare in the source's schema.
CREATE FUNCTION lshensemble_pairs_by_name(catalog regclass, targets bigint[])
    RETURNS SETOF lshensemble_pair
    LANGUAGE plpgsql STABLE PARALLEL SAFE ROWS 10000
AS $$
BEGIN
    RETURN QUERY
    WITH entries AS MATERIALIZED (
        SELECT id, (entry).relation, (entry).schema_name, (entry).column_stem, (entry).table_stem,
               id IN (SELECT unnest(targets)) AS is_target
        FROM @extschema@.lshensemble_entries(catalog)
        WHERE (entry).relation IS NOT NULL),
    source_words AS MATERIALIZED (
        SELECT id, schema_name, string_to_table(column_stem, ' ') AS word FROM entries),
    target_words AS MATERIALIZED (
        SELECT word, scope, array_agg(id) AS ids
        FROM entries,
             LATERAL (SELECT 'column', split_part(column_stem, ' ', -1) UNION ALL
                      SELECT 'table', split_part(table_stem, ' ', -1) UNION ALL
                      SELECT 'stem', table_stem WHERE table_stem LIKE '% %') w (origin, word),
             LATERAL (VALUES (NULL), (schema_name)) s (scope)
        WHERE is_target AND word <> ''
        GROUP BY origin, word, scope
        HAVING count(*) <= @extschema@.lshensemble_max_rivals()),
    -- A target's word that ends in a digit matches only itself.
    alike AS MATERIALIZED (
        SELECT s.word AS source_word, t.word AS target_word
        FROM (SELECT DISTINCT word FROM source_words) s,
             (SELECT DISTINCT word FROM target_words WHERE word !~ ' |[0-9]$') t
        WHERE @extschema@.lshensemble_stem_similarity(s.word, t.word) > 0
        UNION
        SELECT word, word FROM source_words),
    matches AS (
        SELECT s.id, s.schema_name, a.target_word AS word
        FROM source_words s JOIN alike a ON a.source_word = s.word
        UNION ALL
        SELECT id, schema_name, unnest(ARRAY[column_stem, table_stem || ' ' || column_stem]) FROM entries)
    SELECT m.id, unnest(t.ids)
    FROM matches m, LATERAL (VALUES (NULL), (m.schema_name)) s (scope), target_words t
    WHERE t.word = m.word AND coalesce(t.scope, '') = coalesce(s.scope, '')
    UNION
    SELECT s.id, t.id FROM entries s JOIN entries t USING (relation)
    WHERE t.is_target AND @extschema@.lshensemble_names_relative(s.column_stem);
END
$$;
COMMENT ON FUNCTION lshensemble_pairs_by_name IS
    'internal: each column of a table with the targets that its name suggests';

-- The smallest hashes of a source are sample enough to find its candidates, with
-- the threshold lowered by three standard errors, and cost the index far less.
CREATE FUNCTION lshensemble_pairs_by_value(catalog regclass, threshold float8)
    RETURNS SETOF lshensemble_pair
    LANGUAGE plpgsql STABLE PARALLEL SAFE ROWS 10000
AS $$
DECLARE
    sample constant int := 32;
    lowered float8 := greatest(threshold - 3 * sqrt(threshold * (1 - threshold) / sample) - 1.0 / sample,
                               threshold / 2);
BEGIN
    RETURN QUERY
    WITH probes AS (
        SELECT @extschema@.lshensemble_without_placeholders(
                   @extschema@.minhash_resize(signature, sample, sample), NULL) AS probe,
               array_agg(id) AS ids
        FROM @extschema@.lshensemble_entries(catalog)
        WHERE (entry).value_kind IN ('integer', 'text', 'uuid')
          AND ((entry).relation IS NOT NULL OR (entry).is_label)
        GROUP BY 1)
    SELECT source_id, target_id
    FROM probes,
         @extschema@.lshensemble_search(catalog, probe, lowered, 'is_unique AND relation IS NOT NULL',
                                        @extschema@.lshensemble_max_rivals() + 1) hits,
         unnest(CASE WHEN cardinality(hits) <= @extschema@.lshensemble_max_rivals() THEN hits END) target_id,
         unnest(ids) source_id;
END
$$;
COMMENT ON FUNCTION lshensemble_pairs_by_value IS
    'internal: each column with the unique columns of tables that its values single out';

-- The index cannot be relied on for a source that has fewer than about five
-- hashes below a key's theta.
CREATE FUNCTION lshensemble_pairs_unseen(catalog regclass) RETURNS SETOF lshensemble_pair
    LANGUAGE plpgsql STABLE PARALLEL SAFE
AS $$
DECLARE
    max_guesses constant int := 10;
BEGIN
    RETURN QUERY
    WITH entries AS MATERIALIZED (
        SELECT * FROM @extschema@.lshensemble_entries(catalog)),
    keys AS MATERIALIZED (
        SELECT id, entry, 5.0 * (entry).distinct_values /
                          cardinality(@extschema@.minhash_hashes(signature)) AS least_seen
        FROM entries
        WHERE CASE WHEN (entry).key_kind IS NOT NULL THEN NOT @extschema@.minhash_is_exact(signature) END)
    SELECT s.id, unnest(guesses.ids)
    FROM entries s,
         LATERAL (SELECT ARRAY(SELECT k.id FROM keys k
                               WHERE (s.entry).distinct_values < k.least_seen
                                 AND (s.entry).value_kind = (k.entry).value_kind
                                 AND @extschema@.lshensemble_is_plausible(s.entry, k.entry)
                               LIMIT max_guesses + 1) OFFSET 0) guesses (ids)
    WHERE (s.entry).distinct_values < (SELECT max(least_seen) FROM keys)
      AND (s.entry).value_kind IN ('integer', 'text', 'uuid')
      AND cardinality(guesses.ids) <= max_guesses;
END
$$;
COMMENT ON FUNCTION lshensemble_pairs_unseen IS
    'internal: each tiny column with the few huge keys that could hold it unnoticed';

-- Labels join whether or not they are keys.  A code may stand in hundreds of
-- files, so each source keeps only its closest targets, unique ones first, and
-- the largest of about its size, which its like will have in common.
CREATE FUNCTION lshensemble_pairs_of_labels(catalog regclass, threshold float8, of_files bool)
    RETURNS SETOF lshensemble_pair
    LANGUAGE plpgsql STABLE PARALLEL SAFE ROWS 10000
AS $$
DECLARE
    kept constant int := 4;
BEGIN
    RETURN QUERY
    WITH labels AS MATERIALIZED (
        SELECT id, signature, (entry).is_unique, (entry).distinct_values, (entry).column_stem,
               @extschema@.lshensemble_source_name(entry) AS source
        FROM @extschema@.lshensemble_entries(catalog)
        WHERE (entry).is_label
          AND ((entry).relation IS NULL OR (NOT of_files AND (entry).value_kind IN ('text', 'uuid')))),
    hits AS MATERIALIZED (
        SELECT ids, unnest(@extschema@.lshensemble_search(catalog, query, threshold)) AS target_id
        FROM (SELECT @extschema@.lshensemble_without_placeholders(signature, NULL), array_agg(id)
              FROM labels GROUP BY 1) q (query, ids)),
    placed AS (
        SELECT s.id AS source_id, t.id AS target_id,
               row_number() OVER (PARTITION BY s.id ORDER BY t.is_unique DESC, t.distinct_values,
                                  t.column_stem <> s.column_stem, t.source, t.id) AS closest,
               row_number() OVER (PARTITION BY s.id ORDER BY t.distinct_values > 2 * s.distinct_values,
                                  t.distinct_values DESC, t.source, t.id) AS largest
        FROM hits h JOIN labels t ON t.id = h.target_id, unnest(h.ids) i (id) JOIN labels s USING (id)
        WHERE t.source <> s.source)
    SELECT source_id, target_id FROM placed WHERE least(closest, largest) <= kept;
END
$$;
COMMENT ON FUNCTION lshensemble_pairs_of_labels IS
    'internal: each column of labels with some of the others that hold its values';
