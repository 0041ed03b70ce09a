-- References to keys of several columns.
--
-- A table has too many lists of columns to sketch them all.  A list is tried
-- against a key only if one of its columns clearly stands for one of the key's,
-- by its name or by referring to the same thing, and the others could.

CREATE FUNCTION lshensemble_key_candidates(catalog regclass, edges lshensemble_edge[],
                                           threshold float8, min_merit float8)
    RETURNS SETOF lshensemble_edge
    LANGUAGE plpgsql STABLE
AS $$
BEGIN
    RETURN QUERY
    WITH entries AS MATERIALIZED (
        SELECT id, entry, signature, (entry).relation, (entry).column_number
        FROM @extschema@.lshensemble_entries(catalog) WHERE (entry).relation IS NOT NULL),
    parts AS MATERIALIZED (
        SELECT k.id AS key_id, p.place, c.id, c.entry, c.signature, c.relation,
               cardinality((k.entry).attributes) AS width
        FROM entries k, unnest((k.entry).attributes) WITH ORDINALITY p (ref, place), entries c
        WHERE (k.entry).value_kind = 'row' AND (k.entry).distinct_values >= 2
          AND c.relation = k.relation AND c.column_number = @extschema@.lshensemble_ref_column(p.ref)),
    referrers AS MATERIALIZED (
        SELECT source_id AS id, target_id FROM unnest(edges)),
    fellows AS MATERIALIZED (
        SELECT r.id AS source_id, unnest(p.ids) AS target_id
        FROM referrers r
        JOIN (SELECT target_id, array_agg(id) AS ids FROM referrers
              WHERE id IN (SELECT id FROM parts)
              GROUP BY 1 HAVING count(*) <= @extschema@.lshensemble_max_rivals()) p USING (target_id)),
    anchors AS MATERIALIZED (
        SELECT s.id, s.entry, s.relation, p.key_id, p.place
        FROM (SELECT *, true FROM fellows
              UNION
              SELECT *, false FROM @extschema@.lshensemble_pairs_by_name(catalog, ARRAY(SELECT id FROM parts))
              WHERE EXISTS (SELECT FROM parts)) a (source_id, target_id, is_fellow)
        JOIN entries s ON s.id = a.source_id
        JOIN parts p ON p.id = a.target_id
        WHERE s.column_number IS NOT NULL AND s.id <> p.id
          AND (a.is_fellow OR (@extschema@.lshensemble_name_match(s.entry, p.entry)).name_match >= 0.6)),
    -- Without a name or telling values, a column must use most of the part's.
    fits AS MATERIALIZED (
        SELECT t.relation, t.key_id, p.place, p.width, c.id, c.entry, f.strength
        FROM (SELECT DISTINCT relation, key_id FROM anchors) t
        JOIN parts p USING (key_id)
        JOIN entries c ON c.relation = t.relation AND c.column_number IS NOT NULL,
        @extschema@.lshensemble_score(c.entry, p.entry, p.signature, 1) s,
        LATERAL (SELECT greatest(
                     s.name_match, 0.9 * s.evidence,
                     CASE WHEN (c.entry).column_name = (p.entry).column_name AND c.id <> p.id
                               AND (c.entry).key_kind IS NULL THEN 0.7 END,
                     CASE WHEN (c.id, p.id) IN (SELECT * FROM fellows) THEN 0.9 END,
                     CASE WHEN (c.entry).distinct_values >= 2 THEN 0.55 * s.coverage END)) f (strength)
        WHERE CASE WHEN f.strength >= 0.45
                   THEN (@extschema@.lshensemble_estimate(c.signature, p.signature)).upper >= threshold END),
    -- from_stop goes with from_line rather than to_line.
    picks AS (
        SELECT DISTINCT ON (a.id, a.key_id, a.place, f.place)
               a.id AS anchor_id, a.place AS anchor_place, f.*
        FROM anchors a JOIN fits f USING (relation, key_id)
        WHERE (f.id = a.id) = (f.place = a.place)
        ORDER BY a.id, a.key_id, a.place, f.place, round(f.strength::numeric, 1) DESC,
                 split_part((f.entry).column_name, '_', 1) <> split_part((a.entry).column_name, '_', 1),
                 abs((f.entry).column_number - (a.entry).column_number - (f.place - a.place))),
    lists AS MATERIALIZED (
        SELECT DISTINCT ON (key_id, array_agg(id ORDER BY place))
               key_id, array_agg(entry ORDER BY place) AS columns
        FROM picks GROUP BY anchor_id, key_id, anchor_place, width
        HAVING count(DISTINCT id) = width AND NOT bool_and((id, key_id) IN (SELECT id, key_id FROM parts)))
    SELECT NULL::bigint, k.id, s.entry, k.entry, m, score
    FROM lists l JOIN entries k ON k.id = l.key_id,
         @extschema@.lshensemble_combine(l.columns) s,
         @extschema@.lshensemble_score(s.entry, k.entry, k.signature, 1) score,
         @extschema@.lshensemble_estimate(s.signature, k.signature) m
    WHERE score.merit >= min_merit AND m.upper >= threshold;
END
$$;
COMMENT ON FUNCTION lshensemble_key_candidates IS
    'internal: the lists of columns that may refer to a key of several columns';
