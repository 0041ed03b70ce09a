-- Families: the groups of columns that join with one another.

-- Union-find over nodes numbered from 1.  A node's parent is never above it, so
-- one pass upwards leaves each node pointing at the least of its group.
CREATE FUNCTION lshensemble_components(nodes int, firsts int[], seconds int[]) RETURNS int[]
    LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE
AS $$
DECLARE
    parent int[] := ARRAY(SELECT generate_series(1, nodes));
    a      int;
    b      int;
BEGIN
    FOR link IN 1 .. cardinality(firsts) LOOP
        a := firsts[link];
        b := seconds[link];
        WHILE parent[a] <> a OR parent[b] <> b LOOP
            parent[a] := parent[parent[a]];
            parent[b] := parent[parent[b]];
            a := parent[a];
            b := parent[b];
        END LOOP;
        parent[greatest(a, b)] := least(a, b);
    END LOOP;
    FOR node IN 1 .. nodes LOOP
        parent[node] := parent[parent[node]];
    END LOOP;
    RETURN parent;
END
$$;
COMMENT ON FUNCTION lshensemble_components IS
    'internal: for each node, the least node that links connect it with';

CREATE TYPE join_family_member AS (
    family          int,
    family_name     text,
    family_size     int,
    schema_name     text,
    table_name      text,
    column_name     text,
    distinct_values bigint,
    is_unique       bool,
    sketched_at     timestamptz,
    may_be_stale    bool
);
COMMENT ON TYPE join_family_member IS 'a row of join_families';

-- One false link fuses two families, so links are few.  A table's integers link
-- only as edges of the graph, or every serial key would be in one family.  Labels
-- link to columns of about their size, and to a much larger one only if it is
-- their best, or a column that mixes codes and names would fuse the two.
CREATE FUNCTION lshensemble_join_families(catalog regclass, threshold float8, min_score float8)
    RETURNS SETOF join_family_member
    LANGUAGE plpgsql STABLE
    SET search_path = pg_catalog, pg_temp
    SET jit = off
AS $$
BEGIN
    PERFORM @extschema@.lshensemble_check_fraction('threshold', threshold),
            @extschema@.lshensemble_check_fraction('min_score', min_score);
    RETURN QUERY
    WITH links AS MATERIALIZED (
        SELECT source_id, target_id
        FROM unnest(@extschema@.lshensemble_choose_edges(
                 @extschema@.lshensemble_column_candidates(catalog, threshold, false, min_score),
                 threshold, false, min_score, NULL))
        UNION
        SELECT source_id, target_id
        FROM (SELECT *, row_number() OVER (PARTITION BY source_id
                                           ORDER BY (score).coverage DESC, target_id) AS place
              FROM @extschema@.lshensemble_weigh_pairs(catalog,
                       ARRAY(SELECT @extschema@.lshensemble_pairs_of_labels(catalog, threshold, false)),
                       threshold, 0)
              WHERE (measure).lower >= threshold / 2
                AND greatest((score).evidence, (score).name_match) >= 0.8) l
        WHERE (score).coverage >= 0.5 OR place = 1),
    nodes AS MATERIALIZED (
        SELECT id, entry, row_number() OVER ()::int AS node
        FROM @extschema@.lshensemble_entries(catalog,
                 ARRAY(SELECT source_id FROM links UNION SELECT target_id FROM links))),
    members AS MATERIALIZED (
        SELECT n.entry, c.root
        FROM (SELECT array_agg(s.node) AS firsts, array_agg(t.node) AS seconds
              FROM links JOIN nodes s ON s.id = source_id JOIN nodes t ON t.id = target_id) l,
             unnest(@extschema@.lshensemble_components((SELECT count(*)::int FROM nodes), firsts, seconds))
                 WITH ORDINALITY c (root, node)
             JOIN nodes n USING (node)),
    families AS (
        SELECT root, count(*)::int AS size,
               -- A bare "id" says nothing of a family.
               coalesce(mode() WITHIN GROUP (ORDER BY (entry).column_name) FILTER (WHERE (entry).column_stem <> ''),
                        mode() WITHIN GROUP (ORDER BY (entry).column_name)) AS name,
               row_number() OVER (ORDER BY count(DISTINCT @extschema@.lshensemble_source_name(entry)) DESC,
                                           max((entry).distinct_values) DESC,
                                           min((entry).table_name || (entry).column_name))::int AS family
        FROM members GROUP BY root),
    staleness AS MATERIALIZED (
        SELECT @extschema@.lshensemble_staleness(ARRAY(SELECT entry FROM members)) AS of)
    SELECT f.family, f.name, f.size, (entry).schema_name, (entry).table_name, (entry).column_name,
           (entry).distinct_values, (entry).is_unique, (entry).sketched_at,
           (of->>(entry).relation::text)::bool
    FROM members JOIN families f USING (root), staleness
    ORDER BY 1, 7 DESC, 8 DESC, 4, 5, 6;
END
$$;
COMMENT ON FUNCTION lshensemble_join_families IS 'internal: the rows of join_families';

CREATE FUNCTION join_families(threshold float8 DEFAULT 0.8, min_score float8 DEFAULT 0.5,
                              catalog text DEFAULT 'column_catalog')
    RETURNS SETOF join_family_member
    LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT * FROM lshensemble_join_families(lshensemble_find_catalog(catalog), threshold, min_score);
END;
COMMENT ON FUNCTION join_families IS
    'the groups of columns that join with one another, the most widespread first';
