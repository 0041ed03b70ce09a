-- Settling a containment exactly, by reading the two tables.

-- Values are compared as they are where that is the same as comparing their
-- canonical texts, so that the target's index can serve.
CREATE FUNCTION lshensemble_comparison_sql(source lshensemble_entry, target lshensemble_entry)
    RETURNS text
    LANGUAGE plpgsql STABLE PARALLEL SAFE
AS $$
DECLARE
    canonical constant text := '@extschema@.lshensemble_canonical_text';
BEGIN
    RETURN (
        SELECT format(
            'WITH source AS MATERIALIZED (SELECT DISTINCT %s FROM %s WHERE ROW(%s) IS NOT NULL), '
            'matched AS MATERIALIZED (SELECT DISTINCT source.* FROM source JOIN %s target ON %s) ',
            string_agg(format('%s AS v%s', CASE WHEN how.as_is THEN s.value_sql ELSE
                                  format('%s(%s) COLLATE "default"', canonical, s.value_sql) END, place),
                       ', ' ORDER BY place),
            source.relation::regclass, string_agg(s.value_sql, ', '), target.relation::regclass,
            string_agg(format('source.v%s = %s', place,
                              CASE WHEN how.as_is OR how.is_plain_text THEN 'target.' || t.value_sql
                                   ELSE format('%s(target.%s) COLLATE "default"', canonical, t.value_sql) END),
                       ' AND '))
        FROM @extschema@.lshensemble_parts(source) s
        JOIN @extschema@.lshensemble_parts(target) t USING (place),
        LATERAL (SELECT ARRAY[s.base_type, t.base_type] <@ '{int2, int4, int8, numeric}'::regtype[]::oid[]
                        OR (s.base_type = t.base_type AND s.base_type = ANY (
                            '{oid, uuid, bytea, date, timestamp, timestamptz}'::regtype[])),
                        t.base_type = ANY ('{text, varchar}'::regtype[]) AND
                        (SELECT collisdeterministic FROM pg_collation WHERE oid = t.collation_id)
                ) how (as_is, is_plain_text));
END
$$;
COMMENT ON FUNCTION lshensemble_comparison_sql IS
    'internal: a WITH clause giving a source''s distinct values and those that the target has';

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
        share := @extschema@.lshensemble_read(
            @extschema@.lshensemble_comparison_sql(source, target) || format(
                'SELECT m.count::float8 / greatest(s.count - s.excused + m.excused, 1) AS share '
                'FROM (SELECT count(*), count(*) FILTER (WHERE %1$s) AS excused FROM source) s, '
                '(SELECT count(*), count(*) FILTER (WHERE %1$s) AS excused FROM matched) m',
                placeholder))->>'share';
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

CREATE FUNCTION lshensemble_verify_unique(entry lshensemble_entry) RETURNS bool
    LANGUAGE plpgsql STABLE
AS $$
BEGIN
    IF entry.relation IS NULL THEN
        RETURN entry.is_unique;
    END IF;
    RETURN @extschema@.lshensemble_read(
        (SELECT format('SELECT NOT EXISTS (SELECT FROM %s WHERE ROW(%s) IS NOT NULL '
                       'GROUP BY %s HAVING count(*) > 1) AS is_unique',
                       entry.relation::regclass, string_agg(value_sql, ', '),
                       string_agg(format('%s(%s)', '@extschema@.lshensemble_canonical_text', value_sql), ', '))
         FROM @extschema@.lshensemble_parts(entry)))->>'is_unique';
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
