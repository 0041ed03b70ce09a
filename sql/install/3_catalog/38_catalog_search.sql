-- The columns that join with a given one.

CREATE TYPE joinable_column AS (
    schema_name     text,
    table_name      text,
    column_name     text,
    containment     float8,
    lower           float8,
    upper           float8,
    coverage        float8,
    distinct_values bigint,
    is_unique       bool,
    verified        bool,
    score           float8,
    sketched_at     timestamptz,
    may_be_stale    bool
);
COMMENT ON TYPE joinable_column IS 'a row of joinable_columns';

-- Under verify, an estimate below the threshold rules a column out only if its
-- upper bound is below too.  So many of those are tried, the best first.
CREATE FUNCTION lshensemble_join_candidates(catalog regclass, source lshensemble_entry, query minhash,
                                            threshold float8, verify bool)
    RETURNS TABLE (target lshensemble_entry, target_signature minhash, estimate lshensemble_measure)
    LANGUAGE plpgsql STABLE
AS $$
DECLARE
    max_doubtful constant int := 50;
    bare  @extschema@.minhash := @extschema@.lshensemble_without_placeholders(query, NULL);
    hits  bigint[] := @extschema@.lshensemble_search(catalog, query, threshold);
BEGIN
    IF bare OPERATOR(@extschema@.<>) query THEN
        hits := hits || @extschema@.lshensemble_search(catalog, bare, threshold);
    END IF;

    RETURN QUERY
    WITH measured AS MATERIALIZED (
        SELECT e.entry, e.signature, @extschema@.lshensemble_estimate(query, e.signature) AS m
        FROM @extschema@.lshensemble_entries(catalog, CASE WHEN NOT verify THEN hits END) e
        WHERE (NOT verify OR e.id IN (SELECT unnest(hits))
               OR CASE WHEN @extschema@.lshensemble_is_plausible(source, e.entry)
                       THEN NOT @extschema@.minhash_is_exact(e.signature) END)
          AND NOT (@extschema@.lshensemble_same_source(source, e.entry)
                   AND (e.entry).column_name = source.column_name)),
    ranked AS (
        SELECT entry, signature, m, coalesce((m).containment, 0) >= threshold AS is_hit,
               (@extschema@.lshensemble_score(source, entry, signature, 1)).merit
        FROM measured WHERE (m).upper >= threshold),
    placed AS (
        SELECT *, row_number() OVER (PARTITION BY is_hit ORDER BY merit DESC) AS place FROM ranked)
    SELECT entry, signature, m FROM placed
    WHERE is_hit OR (verify AND place <= max_doubtful)
    ORDER BY merit * CASE WHEN verify THEN greatest((m).containment, threshold) ELSE (m).lower END DESC;
END
$$;
COMMENT ON FUNCTION lshensemble_join_candidates IS
    'internal: the columns that may contain a source, the most promising first';

CREATE FUNCTION lshensemble_joinable(catalog regclass, source lshensemble_entry, query minhash,
                                     threshold float8, verify bool, max_results int)
    RETURNS SETOF joinable_column
    LANGUAGE plpgsql STABLE
AS $$
BEGIN
    PERFORM @extschema@.lshensemble_check_fraction('threshold', threshold),
            @extschema@.lshensemble_check_limit('max_results', max_results);

    RETURN QUERY
    WITH passed AS MATERIALIZED (
        SELECT c.target, c.target_signature, v.m
        FROM @extschema@.lshensemble_join_candidates(catalog, source, query, threshold, verify IS TRUE) c,
             LATERAL (SELECT CASE WHEN verify
                                  THEN @extschema@.lshensemble_verify_pair(source, c.target, c.estimate)
                                  ELSE c.estimate END OFFSET 0) v (m)
        WHERE coalesce((v.m).containment, 0) >= threshold
        LIMIT max_results),
    staleness AS MATERIALIZED (
        SELECT @extschema@.lshensemble_staleness(ARRAY(SELECT target FROM passed) || source) AS of)
    SELECT (p.target).schema_name, (p.target).table_name, (p.target).column_name,
           (p.m).containment, (p.m).lower, (p.m).upper, s.coverage, (p.target).distinct_values,
           CASE WHEN (p.m).verified AND (p.target).is_unique
                     AND (p.target).key_kind IN ('primary', 'unique') IS NOT TRUE
                THEN @extschema@.lshensemble_verify_unique(p.target) ELSE (p.target).is_unique END,
           (p.m).verified, (p.m).lower * s.merit, (p.target).sketched_at,
           (of->>(p.target).relation::text)::bool OR
           (source.table_name IS NOT NULL AND (of->>source.relation::text)::bool)
    FROM passed p, staleness,
    @extschema@.lshensemble_score(source, p.target, p.target_signature, coalesce((p.m).containment, 0)) s
    ORDER BY 11 DESC, 1, 2, 3;
END
$$;
COMMENT ON FUNCTION lshensemble_joinable IS 'internal: the rows of joinable_columns';

CREATE FUNCTION lshensemble_joinable_by_name(catalog regclass, name text, relation regclass,
                                             column_name text, threshold float8, verify bool,
                                             max_results int)
    RETURNS SETOF joinable_column
    LANGUAGE sql STABLE
    SET search_path = pg_catalog, pg_temp
    SET jit = off
BEGIN ATOMIC
    SELECT j.* FROM lshensemble_find_entry(catalog, name, relation, column_name) s,
                    lshensemble_joinable(catalog, s.entry, s.signature, threshold, verify, max_results) j;
END;
COMMENT ON FUNCTION lshensemble_joinable_by_name IS 'internal: joinable_columns for a named column';

-- Nothing is known of such a source but its size, so it is taken for labels.
CREATE FUNCTION lshensemble_joinable_by_signature(catalog regclass, query minhash, threshold float8,
                                                  max_results int)
    RETURNS SETOF joinable_column
    LANGUAGE plpgsql STABLE
    SET search_path = pg_catalog, pg_temp
    SET jit = off
AS $$
DECLARE
    source @extschema@.lshensemble_entry;
BEGIN
    source.distinct_values := @extschema@.minhash_cardinality(query);
    source.is_label := true;
    RETURN QUERY
    SELECT * FROM @extschema@.lshensemble_joinable(catalog, source, query, threshold, false, max_results);
END
$$;
COMMENT ON FUNCTION lshensemble_joinable_by_signature IS 'internal: joinable_columns for a signature';

CREATE FUNCTION joinable_columns(source regclass, source_column text, threshold float8 DEFAULT 0.8,
                                 verify bool DEFAULT false, catalog text DEFAULT 'column_catalog',
                                 max_results int DEFAULT NULL)
    RETURNS SETOF joinable_column
    LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT * FROM lshensemble_joinable_by_name(lshensemble_find_catalog(catalog), NULL, source,
                                               source_column, threshold, verify, max_results);
END;
COMMENT ON FUNCTION joinable_columns(regclass, text, float8, bool, text, int) IS
    'the columns that hold most values of a table''s column, best first';

CREATE FUNCTION joinable_columns(source text, source_column text, threshold float8 DEFAULT 0.8,
                                 verify bool DEFAULT false, catalog text DEFAULT 'column_catalog',
                                 max_results int DEFAULT NULL)
    RETURNS SETOF joinable_column
    LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT * FROM lshensemble_joinable_by_name(lshensemble_find_catalog(catalog), source,
                                               lshensemble_find_table(source), source_column,
                                               threshold, verify, max_results);
END;
COMMENT ON FUNCTION joinable_columns(text, text, float8, bool, text, int) IS
    'the columns that hold most values of a table''s or a file''s column, best first';

CREATE FUNCTION joinable_columns(query minhash, threshold float8 DEFAULT 0.8,
                                 catalog text DEFAULT 'column_catalog', max_results int DEFAULT NULL)
    RETURNS SETOF joinable_column
    LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT * FROM lshensemble_joinable_by_signature(lshensemble_find_catalog(catalog), query,
                                                    threshold, max_results);
END;
COMMENT ON FUNCTION joinable_columns(minhash, float8, text, int) IS
    'the columns that hold most values of a signature, best first';
