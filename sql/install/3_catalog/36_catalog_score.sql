-- How likely it is that one column refers to another.  docs/joins.md explains
-- the parts.  Declared foreign keys are never read.

CREATE FUNCTION lshensemble_stem_similarity(source text, target text) RETURNS float8
    AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION lshensemble_stem_similarity IS 'internal: how alike two stems are, from 0 to 1';

CREATE FUNCTION lshensemble_density(signature minhash, low float8, high float8, prior float8)
    RETURNS float8
    AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION lshensemble_density IS
    'internal: the share of the integers in a range that a column holds';

CREATE FUNCTION lshensemble_same_source(a lshensemble_entry, b lshensemble_entry) RETURNS bool
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN coalesce((a).relation = (b).relation,
                (a).relation IS NULL AND (b).relation IS NULL AND (a).table_name = (b).table_name,
                false);
COMMENT ON FUNCTION lshensemble_same_source IS 'internal: whether two entries are of one table or file';

CREATE FUNCTION lshensemble_is_own_key(entry lshensemble_entry) RETURNS bool
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN (entry).key_kind IN ('primary', 'presumed') IS TRUE;
COMMENT ON FUNCTION lshensemble_is_own_key IS 'internal: whether an entry identifies its table''s rows';

-- The usual names for the link in a hierarchy or a chain, as stems.
CREATE FUNCTION lshensemble_names_relative(stem text) RETURNS bool
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN stem ~ '(^| )(parent|manager|mgr|supervisor|superior|bos|report|repli|prev|previou|next)$';
COMMENT ON FUNCTION lshensemble_names_relative IS
    'internal: whether a stem names another row of the same table';

CREATE FUNCTION lshensemble_name_match(source lshensemble_entry, target lshensemble_entry,
                                       OUT name_match float8, OUT table_match float8)
    LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE
AS $$
BEGIN
    table_match := coalesce(CASE
        -- product.type_id is a product_type rather than a media_type.
        WHEN source.table_stem || ' ' || source.column_stem = target.table_stem THEN 1
        ELSE @extschema@.lshensemble_stem_similarity(source.column_stem, target.table_stem) END, 0);
    name_match := greatest(
        table_match, @extschema@.lshensemble_stem_similarity(source.column_stem, target.column_stem));

    -- Without a word such as id, a near miss is mostly chance: count and country.
    IF source.marks_key IS NOT TRUE THEN
        table_match := 0.85 * table_match ^ 2;
        name_match := 0.85 * name_match ^ 2;

        -- A number named in the plural counts things: users.posts.
        IF source.value_kind = 'integer' AND source.column_name ~* '[^isu]s$' THEN
            table_match := table_match / 2;
            name_match := name_match / 2;
        END IF;
    END IF;

    IF @extschema@.lshensemble_same_source(source, target) THEN
        IF NOT (source.has_nulls OR source.min_value <= 0 IS TRUE) THEN
            -- A hierarchy has a root that refers to nothing.  Without one, the
            -- column describes its own row, as page.page_number does.
            table_match := table_match / 2;
            name_match := name_match / 2;
        ELSIF @extschema@.lshensemble_is_own_key(target)
              AND @extschema@.lshensemble_names_relative(source.column_stem) THEN
            name_match := greatest(name_match, 0.8);
        END IF;
    ELSIF @extschema@.lshensemble_is_own_key(source) AND table_match <
          @extschema@.lshensemble_stem_similarity(source.column_stem, source.table_stem) THEN
        -- customer.customer_id is where that name comes from, not a use of it.
        name_match := table_match / 2;
        table_match := name_match;
    END IF;
END
$$;
COMMENT ON FUNCTION lshensemble_name_match IS
    'internal: how well a column''s name fits a target, and the target''s table alone';

-- The surprise, in bits, of finding the source's values in the target by chance.
CREATE FUNCTION lshensemble_evidence_bits(source lshensemble_entry, target lshensemble_entry,
                                          target_signature minhash)
    RETURNS float8
    LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE
AS $$
DECLARE
    oid_types    constant text := '^(oid|reg[a-z]+)$';
    trials       float8 := source.distinct_values;
    source_width float8 := source.max_value - source.min_value + 1;
    target_width float8 := target.max_value - target.min_value + 1;
    density      float8 := target.distinct_values / target_width;
    bits         float8;
BEGIN
    -- A table's own serial numbers were generated, not copied from elsewhere.
    IF target.value_kind NOT IN ('integer', 'text', 'uuid', 'row')
       OR (@extschema@.lshensemble_is_own_key(source) AND trials > 0.9 * source_width) THEN
        RETURN 0;
    ELSIF target.value_kind = 'uuid' THEN
        RETURN 16 * trials;
    END IF;

    -- A run of consecutive numbers is in or out as one.
    trials := greatest(least(trials, source_width - trials + 1), 1);

    -- What counts is how full the target is around the source's values.  Text
    -- may spell serial numbers too, which would then be the first ones.
    IF density >= 0.98 THEN
        density := least(density, 1);
    ELSIF source_width IS NOT NULL THEN
        density := @extschema@.lshensemble_density(target_signature,
            greatest(source.min_value - 8, target.min_value),
            least(source.max_value + 8, target.max_value), coalesce(density, 0));
    ELSE
        density := @extschema@.lshensemble_density(target_signature,
            coalesce(target.min_value, 1), coalesce(target.min_value, 1) + trials - 1, coalesce(density, 0));
    END IF;

    -- One word of a small vocabulary is worth about five bits.
    IF source_width IS NULL OR target_width IS NULL THEN
        RETURN trials * -ln(greatest(density, 1 / 32.0)) / ln(2);
    END IF;

    -- A serial key has no gaps to miss, but a source can still start and end
    -- where it does, and it can lie far from the small numbers that are everywhere.
    bits := (trials * -ln(greatest(density, 1e-5))
             + CASE WHEN source.marks_key THEN 1 ELSE 0.5 END * ln(greatest(1, least(
                   target.distinct_values, target_width / (1 + abs(target_width - source_width)))))
             + ln(greatest(1, target.min_value / target_width))) / ln(2);

    -- The oid types exist to refer to things, and do not mix with other numbers.
    RETURN CASE (source.type_name ~ oid_types IS TRUE)::int + (target.type_name ~ oid_types IS TRUE)::int
                WHEN 2 THEN bits + 8 WHEN 1 THEN least(bits / 4, 3) ELSE bits END;
END
$$;
COMMENT ON FUNCTION lshensemble_evidence_bits IS
    'internal: how unlikely it is that a target holds a source''s values by chance';

-- Files seldom have keys, so there any column of labels makes a good target.
CREATE FUNCTION lshensemble_target_weight(source lshensemble_entry, target lshensemble_entry)
    RETURNS float8
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN (source).relation IS NULL AND NOT (source).is_label THEN 0.2
    WHEN (target).relation IS NULL THEN
        CASE WHEN NOT (target).is_label THEN 0.2 WHEN (target).is_unique THEN 1 ELSE 0.9 END
    WHEN (target).value_kind IN ('number', 'boolean') THEN 0.2
    WHEN NOT (target).is_unique THEN 0.4
    WHEN lshensemble_is_own_key(target) THEN 1
    WHEN (target).key_kind IS NOT NULL THEN 0.9
    -- In a small table, many columns are unique by accident.
    WHEN (target).marks_key AND NOT (target).has_nulls THEN 0.7
    ELSE 0.55 END;
COMMENT ON FUNCTION lshensemble_target_weight IS 'internal: how fit a column is to be referred to';

CREATE TYPE lshensemble_score AS (
    coverage    float8,
    name_match  float8,
    table_match float8,
    evidence    float8,
    key_weight  float8,
    merit       float8  -- the score at a containment of 1
);
COMMENT ON TYPE lshensemble_score IS 'internal: the parts of a score';

CREATE FUNCTION lshensemble_score(source lshensemble_entry, target lshensemble_entry,
                                  target_signature minhash, containment float8)
    RETURNS lshensemble_score
    LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE
AS $$
DECLARE
    names record := @extschema@.lshensemble_name_match(source, target);
    s     @extschema@.lshensemble_score;
BEGIN
    s.coverage := least(containment * source.distinct_values / greatest(target.distinct_values, 1), 1);
    s.name_match := names.name_match;
    s.table_match := names.table_match;
    s.evidence := 1 - 2 ^ (-least(
        @extschema@.lshensemble_evidence_bits(source, target, target_signature), 100) / 4);
    s.key_weight := @extschema@.lshensemble_target_weight(source, target);

    -- A table's own key refers to another only where one table extends another.
    IF @extschema@.lshensemble_is_own_key(source) THEN
        s.key_weight := s.key_weight * (0.5 + 0.4 * greatest(s.table_match,
            CASE WHEN s.coverage < 0.98 AND s.evidence > 0.9 THEN s.evidence END));
    END IF;
    s.merit := s.key_weight * (0.6 * greatest(s.name_match, s.evidence) + 0.2 * s.coverage
                               + 0.1 * s.name_match + 0.1 * s.table_match);
    RETURN s;
END
$$;
COMMENT ON FUNCTION lshensemble_score IS 'internal: the parts of the score of a pair of columns';

CREATE TYPE lshensemble_measure AS (
    containment float8,  -- NULL if the signatures cannot tell
    lower       float8,
    upper       float8,
    verified    bool
);
COMMENT ON TYPE lshensemble_measure IS 'internal: what is known of a containment';

CREATE FUNCTION lshensemble_estimate(source minhash, target minhash) RETURNS lshensemble_measure
    LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE COST 1000
AS $$
DECLARE
    query  @extschema@.minhash := @extschema@.lshensemble_without_placeholders(source, target);
    bounds record := @extschema@.minhash_containment_bounds(query, target);
BEGIN
    RETURN (@extschema@.minhash_containment(query, target), bounds.lower, bounds.upper, false);
END
$$;
COMMENT ON FUNCTION lshensemble_estimate IS
    'internal: a containment and its bounds from signatures, placeholders excused';

CREATE FUNCTION lshensemble_check_fraction(name text, value float8) RETURNS void
    LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE
AS $$
BEGIN
    IF (value BETWEEN 0 AND 1) IS NOT TRUE THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('%s must be between 0 and 1', name),
            DETAIL = format('The value given was %s.', coalesce(value::text, 'null')),
            HINT = 'For 80%, write 0.8.';
    END IF;
END
$$;
COMMENT ON FUNCTION lshensemble_check_fraction IS 'internal: raises unless an argument is in [0, 1]';

CREATE FUNCTION lshensemble_check_limit(name text, value int) RETURNS void
    LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE
AS $$
BEGIN
    IF value < 0 THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('%s must not be negative', name), HINT = 'Pass NULL for no limit.';
    END IF;
END
$$;
COMMENT ON FUNCTION lshensemble_check_limit IS 'internal: raises if an argument is negative';
