-- Why two columns join, or do not, and how to write the join.

-- Casts go towards text or numeric, where they cannot fail.
CREATE FUNCTION lshensemble_operand_sql(value_sql text, own_type oid, other_type oid) RETURNS text
    LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE
AS $$
DECLARE
    own       pg_type := (SELECT t FROM pg_type t WHERE oid = own_type);
    other     pg_type := (SELECT t FROM pg_type t WHERE oid = other_type);
    integers  constant oid[] := '{int2, int4, int8}'::regtype[];
    instants  constant oid[] := '{date, timestamp, timestamptz}'::regtype[];
    pair      oid[] := ARRAY[own_type, other_type];
    in_utc    text := CASE own_type WHEN 'timestamptz'::regtype
                           THEN format('(%s AT TIME ZONE ''UTC'')', value_sql) ELSE value_sql END;
BEGIN
    RETURN CASE
        WHEN own_type = other_type OR pair <@ integers THEN value_sql
        WHEN pair <@ (integers || 'oid'::regtype::oid) THEN
            value_sql || CASE own_type WHEN 'oid'::regtype THEN '::bigint' ELSE '' END
        WHEN own.typcategory = 'N' AND other.typcategory = 'N' THEN value_sql || CASE
            WHEN own_type = 'numeric'::regtype THEN ''
            WHEN own_type = ANY (integers) THEN '::numeric'
            ELSE '::text::numeric' END
        WHEN pair <@ instants THEN in_utc
        WHEN own.typname = 'citext' THEN format('lower(%s::text)', value_sql)
        WHEN own_type = ANY ('{text, varchar, name}'::regtype[]) THEN value_sql
        WHEN own_type = 'numeric'::regtype THEN format('trim_scale(%s)::text', value_sql)
        WHEN own_type = 'date'::regtype THEN format('to_char(%s, ''YYYY-MM-DD'')', value_sql)
        -- For these, a cast to text is not the canonical text.
        WHEN own_type = ANY (instants) THEN format(
            $sql$regexp_replace(to_char(%s, 'YYYY-MM-DD HH24:MI:SS.US'), '( 00:00:00)?[.]0+$|0+$', '')$sql$, in_utc)
        WHEN own_type = ANY ('{float4, float8}'::regtype[]) THEN value_sql || '::text::numeric::text'
        WHEN own_type = 'inet'::regtype THEN format('abbrev(%s)', value_sql)
        ELSE value_sql || '::text' END;
END
$$;
COMMENT ON FUNCTION lshensemble_operand_sql IS 'internal: one side of an equality, with any cast it needs';

CREATE FUNCTION lshensemble_join_clause(source lshensemble_entry, target lshensemble_entry) RETURNS text
    LANGUAGE plpgsql STABLE PARALLEL SAFE
AS $$
DECLARE
    alias text := CASE WHEN source.table_name <> target.table_name THEN NULL
                       WHEN source.table_name = 'target' THEN 'other' ELSE 'target' END;
BEGIN
    RETURN (
        SELECT 'JOIN ' || concat_ws(' AS ', @extschema@.lshensemble_source_name(target), alias) || ' ON ' ||
               string_agg(concat(
                   @extschema@.lshensemble_operand_sql(
                       format('%I.%s', source.table_name, s.value_sql), s.base_type, t.base_type),
                   ' = ',
                   @extschema@.lshensemble_operand_sql(
                       format('%I.%s', coalesce(alias, target.table_name), t.value_sql),
                       t.base_type, s.base_type),
                   -- Two columns with collations of their own would conflict.
                   CASE WHEN s.collation_id <> t.collation_id AND NOT
                             ARRAY[s.collation_id, t.collation_id] && ARRAY[0, '"default"'::regcollation::oid]
                        THEN ' COLLATE ' || t.collation_id::regcollation END),
                   ' AND ' ORDER BY place)
        FROM @extschema@.lshensemble_parts(source) s
        JOIN @extschema@.lshensemble_parts(target) t USING (place));
END
$$;
COMMENT ON FUNCTION lshensemble_join_clause IS
    'internal: the JOIN clause from a source''s table to a target''s; NULL for a file';

CREATE FUNCTION lshensemble_sample_values(source lshensemble_entry, target lshensemble_entry, samples int,
                                          OUT matched text[], OUT unmatched text[])
    LANGUAGE plpgsql STABLE
AS $$
DECLARE
    shown text := (SELECT format('concat_ws('', '', %s)', string_agg(
                              format('%s(v%s)', '@extschema@.lshensemble_canonical_text', place), ', '))
                   FROM generate_series(1, cardinality(source.attributes)) place);
    lists jsonb;
BEGIN
    lists := @extschema@.lshensemble_read(
        @extschema@.lshensemble_comparison_sql(source, target) || format(
            'SELECT ARRAY(SELECT %1$s FROM (TABLE source EXCEPT TABLE unmatched) m ORDER BY m LIMIT %2$L) '
            'AS matched, ARRAY(SELECT %1$s FROM unmatched u ORDER BY u LIMIT %2$L) AS unmatched',
            shown, samples));
    matched := ARRAY(SELECT jsonb_array_elements_text(lists->'matched'));
    unmatched := ARRAY(SELECT jsonb_array_elements_text(lists->'unmatched'));
END
$$;
COMMENT ON FUNCTION lshensemble_sample_values IS
    'internal: the first values of a source that a target has, and that it lacks';

CREATE TYPE join_explanation AS (
    containment      float8,
    lower            float8,
    upper            float8,
    verified         bool,
    score            float8,
    name_match       float8,
    table_match      float8,
    evidence         float8,
    coverage         float8,
    key_weight       float8,
    matched_values   text[],
    unmatched_values text[],
    join_clause      text,
    warning          text,
    sketched_at      timestamptz,
    may_be_stale     bool
);
COMMENT ON TYPE join_explanation IS 'the row of explain_join';

CREATE FUNCTION lshensemble_explain_join(catalog regclass,
                                         source_name text, source_table regclass, source_column text,
                                         target_name text, target_table regclass, target_column text,
                                         samples int)
    RETURNS join_explanation
    LANGUAGE plpgsql STABLE
    SET search_path = pg_catalog, pg_temp
    SET jit = off
AS $$
DECLARE
    s record := @extschema@.lshensemble_find_entry(catalog, source_name, source_table, source_column);
    t record := @extschema@.lshensemble_find_entry(catalog, target_name, target_table, target_column);
    source  @extschema@.lshensemble_entry := s.entry;
    target  @extschema@.lshensemble_entry := t.entry;
    measure @extschema@.lshensemble_measure;
    parts   @extschema@.lshensemble_score;
    result  @extschema@.join_explanation;
BEGIN
    PERFORM @extschema@.lshensemble_check_limit('samples', samples);
    IF cardinality(source.attributes) <> cardinality(target.attributes) THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('%s and %s have different numbers of columns', source_column, target_column),
            HINT = 'Write several columns as "(a, b)" on both sides.';
    END IF;

    measure := @extschema@.lshensemble_verify_pair(source, target,
                   @extschema@.lshensemble_estimate(s.signature, t.signature));
    parts := @extschema@.lshensemble_score(source, target, t.signature, coalesce(measure.containment, 0));
    result := (measure.containment, measure.lower, measure.upper, measure.verified,
               measure.lower * parts.merit, parts.name_match, parts.table_match, parts.evidence,
               parts.coverage, parts.key_weight, NULL, NULL,
               @extschema@.lshensemble_join_clause(source, target), NULL,
               least(source.sketched_at, target.sketched_at),
               @extschema@.lshensemble_may_be_stale(source.relation, source.source_state) OR
               @extschema@.lshensemble_may_be_stale(target.relation, target.source_state)
              )::@extschema@.join_explanation;
    IF measure.verified THEN
        SELECT * INTO result.matched_values, result.unmatched_values
        FROM @extschema@.lshensemble_sample_values(source, target, samples);
    END IF;
    IF NOT (@extschema@.lshensemble_verify_unique(target) OR @extschema@.lshensemble_verify_unique(source)) THEN
        result.warning := 'neither side is unique, so the join multiplies rows';
    END IF;
    RETURN result;
END
$$;
COMMENT ON FUNCTION lshensemble_explain_join IS 'internal: the row of explain_join';

CREATE FUNCTION explain_join(source regclass, source_column text, target regclass, target_column text,
                             catalog text DEFAULT 'column_catalog', samples int DEFAULT 5)
    RETURNS join_explanation
    LANGUAGE sql STABLE
RETURN lshensemble_explain_join(lshensemble_find_catalog(catalog), NULL, source, source_column,
                                NULL, target, target_column, samples);
COMMENT ON FUNCTION explain_join(regclass, text, regclass, text, text, int) IS
    'the score''s parts, sample values and JOIN clause for columns of two tables';

CREATE FUNCTION explain_join(source text, source_column text, target text, target_column text,
                             catalog text DEFAULT 'column_catalog', samples int DEFAULT 5)
    RETURNS join_explanation
    LANGUAGE sql STABLE
RETURN lshensemble_explain_join(lshensemble_find_catalog(catalog),
                                source, lshensemble_find_table(source), source_column,
                                target, lshensemble_find_table(target), target_column, samples);
COMMENT ON FUNCTION explain_join(text, text, text, text, text, int) IS
    'the score''s parts, sample values and JOIN clause for columns of two tables or files';
