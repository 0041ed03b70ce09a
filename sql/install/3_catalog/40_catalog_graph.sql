-- The join graph: each column's best target.

CREATE TYPE lshensemble_edge AS (
    source_id bigint,  -- NULL for several columns
    target_id bigint,
    source    lshensemble_entry,
    target    lshensemble_entry,
    measure   lshensemble_measure,
    score     lshensemble_score
);
COMMENT ON TYPE lshensemble_edge IS 'internal: a column, a target, and what is known of the pair';

-- Scores are cheap and estimates are not, so a pair is first scored as if it
-- were contained in full.
CREATE FUNCTION lshensemble_weigh_pairs(catalog regclass, pairs lshensemble_pair[],
                                        threshold float8, min_merit float8)
    RETURNS SETOF lshensemble_edge
    LANGUAGE plpgsql STABLE PARALLEL SAFE
AS $$
BEGIN
    RETURN QUERY
    WITH entries AS MATERIALIZED (
        SELECT * FROM @extschema@.lshensemble_entries(catalog)),
    weighed AS MATERIALIZED (
        SELECT p.source_id, p.target_id, s.entry AS source, t.entry AS target, score,
               CASE WHEN score.merit >= min_merit
                    THEN @extschema@.lshensemble_estimate(s.signature, t.signature) END AS measure
        FROM (SELECT DISTINCT * FROM unnest(pairs)) p
        JOIN entries s ON s.id = p.source_id
        JOIN entries t ON t.id = p.target_id,
        @extschema@.lshensemble_score(s.entry, t.entry, t.signature, 1) score
        WHERE p.source_id <> p.target_id AND (t.entry).distinct_values >= 2
          AND ((s.entry).value_kind = 'row') = ((t.entry).value_kind = 'row')
          AND ((s.entry).distinct_values > 1 OR ((s.entry).max_value IN (0, -1)) IS NOT TRUE))
    SELECT source_id, target_id, source, target, measure, score
    FROM weighed WHERE (measure).upper >= threshold;
END
$$;
COMMENT ON FUNCTION lshensemble_weigh_pairs IS
    'internal: those pairs that may reach a threshold and a score';

-- A target that itself refers to a key yields to that key, unless it is named.
-- Between serial keys that fit equally and without a name, none is chosen.
CREATE FUNCTION lshensemble_rank_candidates(candidates lshensemble_edge[], threshold float8)
    RETURNS SETOF lshensemble_edge[]
    LANGUAGE plpgsql STABLE PARALLEL SAFE
AS $$
BEGIN
    RETURN QUERY
    WITH ranked AS (
        SELECT c AS edge, @extschema@.lshensemble_source_name(c.source) AS source, (c.source).column_name,
               (c.measure).lower >= 0.5 AS is_seen,
               (c.target).value_kind = 'integer' AND (c.score).name_match < 0.5
                   AND (c.target).relation IS NOT NULL AS is_guess,
               (c.score).merit * coalesce(greatest((c.measure).containment, threshold), 1)
               * CASE WHEN (c.source).schema_name <> (c.target).schema_name THEN 0.95 ELSE 1 END
               * CASE WHEN (c.score).table_match < 0.7 AND (c.target).relation IS NOT NULL
                           AND c.target_id IN (SELECT source_id FROM unnest(candidates)
                                               WHERE (measure).lower >= 0.5)
                      THEN 0.7 ELSE 1 END AS rank
        FROM unnest(candidates) c),
    grouped AS (
        SELECT array_agg(edge ORDER BY rank DESC, @extschema@.lshensemble_source_name((edge).target),
                                       ((edge).target).column_name) AS edges,
               max(rank) AS best,
               array_agg(rank ORDER BY rank DESC) FILTER (WHERE is_guess AND is_seen) AS guesses
        FROM ranked GROUP BY source, column_name)
    SELECT edges FROM grouped WHERE (guesses[1] = best AND guesses[2] > best - 0.02) IS NOT TRUE;
END
$$;
COMMENT ON FUNCTION lshensemble_rank_candidates IS 'internal: for each source, its candidates, best first';

CREATE FUNCTION lshensemble_first_passing(candidates lshensemble_edge[], threshold float8,
                                          verify bool, min_score float8, staleness jsonb)
    RETURNS SETOF lshensemble_edge
    LANGUAGE plpgsql STABLE ROWS 1
AS $$
DECLARE
    edge @extschema@.lshensemble_edge;
BEGIN
    FOREACH edge IN ARRAY candidates LOOP
        IF verify AND @extschema@.lshensemble_is_proven(edge.source, edge.target, staleness) THEN
            edge.measure := (1, 1, 1, true)::@extschema@.lshensemble_measure;
        ELSIF verify THEN
            edge.measure := @extschema@.lshensemble_verify_pair(edge.source, edge.target, edge.measure);
        END IF;
        IF (edge.measure).containment >= threshold
           AND (edge.measure).lower * (edge.score).merit >= min_score THEN
            RETURN NEXT edge;
            RETURN;
        END IF;
    END LOOP;
END
$$;
COMMENT ON FUNCTION lshensemble_first_passing IS
    'internal: the first of a source''s candidates that reaches a threshold and a score';

-- Of two keys that hold the same values, only one refers to the other.
CREATE FUNCTION lshensemble_choose_edges(candidates lshensemble_edge[], threshold float8,
                                         verify bool, min_score float8, staleness jsonb)
    RETURNS lshensemble_edge[]
    LANGUAGE plpgsql STABLE
AS $$
BEGIN
    RETURN ARRAY(
        SELECT DISTINCT ON (least(ends.source, ends.target), greatest(ends.source, ends.target)) e
        FROM @extschema@.lshensemble_rank_candidates(candidates, threshold) r (edges),
             @extschema@.lshensemble_first_passing(r.edges, threshold, verify, min_score, staleness) e,
             LATERAL (VALUES (ARRAY[@extschema@.lshensemble_source_name(e.source), (e.source).column_name],
                              ARRAY[@extschema@.lshensemble_source_name(e.target), (e.target).column_name])
                     ) ends (source, target)
        ORDER BY least(ends.source, ends.target), greatest(ends.source, ends.target),
                 (e.score).merit DESC, ends.source DESC);
END
$$;
COMMENT ON FUNCTION lshensemble_choose_edges IS 'internal: the best candidate of each source';

CREATE FUNCTION lshensemble_column_candidates(catalog regclass, threshold float8, verify bool,
                                              min_score float8)
    RETURNS lshensemble_edge[]
    LANGUAGE plpgsql STABLE
AS $$
DECLARE
    pairs @extschema@.lshensemble_pair[];
BEGIN
    pairs := ARRAY(
        SELECT @extschema@.lshensemble_pairs_by_name(catalog, ARRAY(
                   SELECT id FROM @extschema@.lshensemble_entries(catalog)
                   WHERE (entry).is_unique AND (entry).value_kind NOT IN ('row', 'number', 'boolean')))
        UNION ALL SELECT @extschema@.lshensemble_pairs_by_value(catalog, threshold)
        UNION ALL SELECT @extschema@.lshensemble_pairs_of_labels(catalog, threshold, true)
        UNION ALL SELECT @extschema@.lshensemble_pairs_unseen(catalog) WHERE verify);
    RETURN ARRAY(SELECT @extschema@.lshensemble_weigh_pairs(catalog, pairs, threshold, min_score));
END
$$;
COMMENT ON FUNCTION lshensemble_column_candidates IS
    'internal: the pairs of single columns that may be edges of the join graph';

CREATE TYPE join_edge AS (
    from_schema  text,
    from_table   text,
    from_column  text,
    to_schema    text,
    to_table     text,
    to_column    text,
    containment  float8,
    verified     bool,
    score        float8,
    sketched_at  timestamptz,
    may_be_stale bool
);
COMMENT ON TYPE join_edge IS 'a row of join_graph';

CREATE FUNCTION lshensemble_join_graph(catalog regclass, threshold float8, verify bool, min_score float8)
    RETURNS SETOF join_edge
    LANGUAGE plpgsql STABLE
    SET search_path = pg_catalog, pg_temp
    SET jit = off
AS $$
DECLARE
    candidates @extschema@.lshensemble_edge[];
    edges      @extschema@.lshensemble_edge[];
    staleness  jsonb;
BEGIN
    PERFORM @extschema@.lshensemble_check_fraction('threshold', threshold),
            @extschema@.lshensemble_check_fraction('min_score', min_score);

    candidates := @extschema@.lshensemble_column_candidates(catalog, threshold, verify, min_score);
    staleness := @extschema@.lshensemble_staleness(
        ARRAY(SELECT unnest(ARRAY[source, target]) FROM unnest(candidates)));
    edges := @extschema@.lshensemble_choose_edges(candidates, threshold, verify, min_score, staleness);

    candidates := ARRAY(SELECT @extschema@.lshensemble_key_candidates(catalog, edges, threshold, min_score));
    staleness := staleness || @extschema@.lshensemble_staleness(
        ARRAY(SELECT unnest(ARRAY[source, target]) FROM unnest(candidates)));
    edges := edges || @extschema@.lshensemble_choose_edges(candidates, threshold, verify, min_score, staleness);

    RETURN QUERY
    SELECT (source).schema_name, (source).table_name, (source).column_name,
           (target).schema_name, (target).table_name, (target).column_name,
           (measure).containment, (measure).verified, (measure).lower * (score).merit,
           least((source).sketched_at, (target).sketched_at),
           (staleness->>(source).relation::text)::bool OR (staleness->>(target).relation::text)::bool
    FROM unnest(edges)
    ORDER BY round(((measure).lower * (score).merit)::numeric, 6) DESC, 1, 2, 3;
END
$$;
COMMENT ON FUNCTION lshensemble_join_graph IS 'internal: the rows of join_graph';

CREATE FUNCTION join_graph(threshold float8 DEFAULT 0.95, verify bool DEFAULT true,
                           min_score float8 DEFAULT 0.5, catalog text DEFAULT 'column_catalog')
    RETURNS SETOF join_edge
    LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT * FROM lshensemble_join_graph(lshensemble_find_catalog(catalog), threshold, verify, min_score);
END;
COMMENT ON FUNCTION join_graph IS 'the likely foreign keys: each column''s best target, best first';
