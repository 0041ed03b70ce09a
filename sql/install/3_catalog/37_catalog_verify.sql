-- Settling a containment exactly, by reading the two tables.

-- Values are compared as they are where that is the same as comparing their
-- canonical texts, so that the target's index can serve.  An anti-join would hash
-- all of a large target, so that is first cut down to the source's few values.
CREATE FUNCTION lshensemble_comparison_sql(source lshensemble_entry, target lshensemble_entry)
    RETURNS text
    LANGUAGE plpgsql STABLE PARALLEL SAFE
AS $$
DECLARE
    is_lopsided bool := target.distinct_values > 10 * source.distinct_values;
BEGIN
    RETURN (
        SELECT format($sql$
            WITH source (%1$s) AS %7$s MATERIALIZED (SELECT %2$s FROM %3$s WHERE ROW(%4$s) IS NOT NULL),
            target AS %7$s MATERIALIZED (SELECT * FROM (SELECT %5$s FROM %6$s) t (%1$s) %8$s),
            unmatched AS NOT MATERIALIZED (
                SELECT DISTINCT * FROM source WHERE NOT EXISTS (SELECT FROM target WHERE %9$s))
            $sql$,
            string_agg('v' || place, ', '),
            CASE WHEN is_lopsided THEN 'DISTINCT ' ELSE '' END ||
                string_agg(CASE WHEN how.as_is THEN s.value_sql ELSE canonical.source END, ', '),
            source.relation::regclass, string_agg(s.value_sql, ', '),
            string_agg(CASE WHEN how.as_is OR how.is_plain_text THEN t.value_sql ELSE canonical.target END, ', '),
            target.relation::regclass,
            CASE WHEN NOT is_lopsided THEN 'NOT' END,
            CASE WHEN is_lopsided THEN format('WHERE (%s) IN (TABLE source)', string_agg('v' || place, ', ')) END,
            string_agg(format('source.v%1$s = target.v%1$s', place), ' AND '))
        FROM @extschema@.lshensemble_parts(source) s
        JOIN @extschema@.lshensemble_parts(target) t USING (place),
        LATERAL (SELECT '@extschema@.lshensemble_canonical_text(' || s.value_sql || ') COLLATE "default"',
                        '@extschema@.lshensemble_canonical_text(' || t.value_sql || ') COLLATE "default"'
                ) canonical (source, target),
        LATERAL (SELECT ARRAY[s.base_type, t.base_type] <@ '{int2, int4, int8, numeric}'::regtype[]::oid[]
                        OR (s.base_type = t.base_type AND s.base_type = ANY (
                            '{oid, uuid, bytea, date, timestamp, timestamptz}'::regtype[])),
                        t.base_type = ANY ('{text, varchar}'::regtype[]) AND
                        (SELECT collisdeterministic FROM pg_collation WHERE oid = t.collation_id)
                ) how (as_is, is_plain_text));
END
$$;
COMMENT ON FUNCTION lshensemble_comparison_sql IS
    'internal: a WITH clause giving a source''s values, and the distinct ones that a target lacks';

-- Where nothing can be read, as with a file, the estimate stands.
CREATE FUNCTION lshensemble_verify_pair(source lshensemble_entry, target lshensemble_entry,
                                        estimate lshensemble_measure)
    RETURNS lshensemble_measure
    LANGUAGE plpgsql STABLE
AS $$
DECLARE
    placeholder text := CASE
        WHEN source.value_kind NOT IN ('integer', 'number', 'text') THEN 'false'
        ELSE '@extschema@.lshensemble_canonical_text' || $sql$(v1) IN ('0', '-1', '')$sql$ END;
    share float8;
BEGIN
    IF source.relation IS NULL OR target.relation IS NULL
       OR cardinality(source.attributes) <> cardinality(target.attributes) THEN
        RETURN estimate;
    END IF;
    BEGIN
        -- Counting the source's values is the dearer half, and mostly needless.
        share := (@extschema@.lshensemble_read(
            @extschema@.lshensemble_comparison_sql(source, target) || format($sql$
                SELECT CASE WHEN lacking = 0 THEN EXISTS (TABLE source)::int
                            ELSE (SELECT (count(*) - lacking)::float8 / greatest(count(*) - excused, 1)
                                  FROM (SELECT DISTINCT * FROM source) s) END AS share
                FROM (SELECT count(*), count(*) FILTER (WHERE %s) FROM unmatched) u (lacking, excused)
                $sql$, placeholder))->>'share')::float8;
    EXCEPTION WHEN OTHERS THEN
        RAISE WARNING 'could not verify %.% against %.%: %', source.relation::regclass,
            source.column_name, target.relation::regclass, target.column_name, SQLERRM;
        RETURN estimate;
    END;
    RETURN (share, share, share, true);
END
$$;
COMMENT ON FUNCTION lshensemble_verify_pair IS
    'internal: the exact containment of one column in another, placeholders excused';

-- The commonest reference needs no reading: integers within the range of a key
-- that has no gaps, in tables whose rows are known to be those sketched.
CREATE FUNCTION lshensemble_is_proven(source lshensemble_entry, target lshensemble_entry, staleness jsonb)
    RETURNS bool
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN (ARRAY[(source).type_name, (target).type_name] <@ '{smallint, integer, bigint}'
    AND (target).key_kind IN ('primary', 'unique')
    AND abs((target).min_value) + abs((target).max_value) < 2 ^ 53
    AND (target).distinct_values = (target).max_value - (target).min_value + 1
    AND (source).min_value >= (target).min_value AND (source).max_value <= (target).max_value
    AND (source).source_state LIKE 'rows %' AND (target).source_state LIKE 'rows %'
    AND staleness -> (source).relation::text = 'false'
    AND staleness -> (target).relation::text = 'false') IS TRUE;
COMMENT ON FUNCTION lshensemble_is_proven IS
    'internal: whether the catalog alone shows that a target holds every value of a source';

CREATE FUNCTION lshensemble_verify_unique(entry lshensemble_entry) RETURNS bool
    LANGUAGE plpgsql STABLE
AS $$
BEGIN
    IF entry.relation IS NULL THEN
        RETURN entry.is_unique;
    END IF;
    RETURN (@extschema@.lshensemble_read(
        (SELECT format('SELECT NOT EXISTS (SELECT FROM %s WHERE ROW(%s) IS NOT NULL '
                       'GROUP BY %2$s HAVING count(*) > 1) AS is_unique',
                       entry.relation::regclass, string_agg(value_sql, ', '))
         FROM @extschema@.lshensemble_parts(entry)))->>'is_unique')::bool;
END
$$;
COMMENT ON FUNCTION lshensemble_verify_unique IS 'internal: whether no value of a column repeats';

-- Worth reading the tables for, though the signatures share too little to tell.
CREATE FUNCTION lshensemble_is_plausible(source lshensemble_entry, target lshensemble_entry)
    RETURNS bool
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN (source).relation IS NOT NULL AND (target).relation IS NOT NULL
   AND cardinality((source).attributes) = cardinality((target).attributes)
   AND ((source).max_value < (target).min_value OR (source).min_value > (target).max_value) IS NOT TRUE
   AND ((source).value_kind = (target).value_kind
        OR ((target).is_unique AND 'text' IN ((source).value_kind, (target).value_kind)));
COMMENT ON FUNCTION lshensemble_is_plausible IS
    'internal: whether types and ranges allow one column of a table to lie in another';
