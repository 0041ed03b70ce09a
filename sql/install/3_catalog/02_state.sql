-- What the column catalog records of a table in order to know, later, whether
-- its signatures are current and who may be told of them.

CREATE FUNCTION lshensemble_rows_state(relation oid) RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED COST 10000;
COMMENT ON FUNCTION lshensemble_rows_state IS
    'internal: a text that changes when a table''s rows do; NULL if none is to be had';

CREATE FUNCTION lshensemble_enum_labels(type_id oid) RETURNS name[]
    LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE
AS $$
DECLARE
    beneath oid := (SELECT typbasetype FROM pg_type WHERE oid = type_id AND typcategory = 'E');
BEGIN
    IF beneath = 0 THEN
        RETURN ARRAY(SELECT enumlabel FROM pg_enum WHERE enumtypid = type_id ORDER BY enumsortorder);
    END IF;
    RETURN @extschema@.lshensemble_enum_labels(beneath);
END
$$;
COMMENT ON FUNCTION lshensemble_enum_labels IS 'internal: the labels of an enum, beneath any domains; NULL for another type';

CREATE FUNCTION lshensemble_unique_keys(relation oid)
    RETURNS TABLE (attributes int2[], key_kind text)
    LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE ROWS 2
AS $$
BEGIN
    RETURN QUERY
    SELECT DISTINCT ON (1) k.attributes,
           CASE WHEN i.indisprimary THEN 'primary' ELSE 'unique' END
    FROM pg_index i,
         LATERAL (SELECT (i.indkey::int2[])[0:i.indnkeyatts - 1]) k (attributes)
    WHERE i.indrelid = relation AND i.indisunique AND i.indisvalid
      AND i.indpred IS NULL AND 0 < ALL (k.attributes)
    ORDER BY 1, 2;
END
$$;
COMMENT ON FUNCTION lshensemble_unique_keys IS
    'internal: the lists of columns that a table''s indexes keep unique';

-- Names are left out, so a rename changes nothing.  The rows that a policy lets
-- through can change while the table does not, so then there is no state.
CREATE FUNCTION lshensemble_table_state(relation oid) RETURNS text
    LANGUAGE plpgsql STABLE STRICT PARALLEL RESTRICTED COST 10000
AS $$
DECLARE
    state text := @extschema@.lshensemble_rows_state(relation);
BEGIN
    IF state IS NULL OR row_security_active(relation) THEN
        RETURN NULL;
    END IF;

    -- Counters that start again from zero could come back to the same figure.
    IF state LIKE 'counters %' THEN
        state := concat_ws(' ', state,
            extract(epoch FROM pg_stat_get_bgwriter_stat_reset_time()),
            (SELECT extract(epoch FROM pg_stat_get_db_stat_reset_time(oid))
             FROM pg_database WHERE datname = current_database()));
    END IF;

    -- Built-in types have numbers below 16384, and none is an enum.
    RETURN state || ' ' || hashtextextended(concat(
        ARRAY(SELECT (a.attnum, a.atttypid::regtype,
                      CASE WHEN a.atttypid >= 16384 THEN @extschema@.lshensemble_enum_labels(a.atttypid) END)
              FROM pg_attribute a
              WHERE a.attrelid = relation AND a.attnum > 0 AND NOT a.attisdropped
              ORDER BY a.attnum),
        ARRAY(SELECT k FROM @extschema@.lshensemble_unique_keys(relation) k)), 0);
END
$$;
COMMENT ON FUNCTION lshensemble_table_state IS
    'internal: a text that changes when a table''s rows, columns or keys do; NULL if none is to be had';

-- A view, a foreign table or a policy can show each role other rows.
CREATE FUNCTION lshensemble_viewpoint(relation oid, relkind "char") RETURNS text
    LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE
AS $$
BEGIN
    IF row_security_active(relation) THEN
        RETURN quote_ident(current_user) || ' ' || hashtextextended(
            ARRAY(SELECT (polpermissive, polqual, polroles)
                  FROM pg_policy WHERE polrelid = relation ORDER BY polname)::text, 0);
    END IF;
    RETURN CASE WHEN relkind IN ('v', 'f') THEN quote_ident(current_user) END;
END
$$;
COMMENT ON FUNCTION lshensemble_viewpoint IS
    'internal: what decides the rows of a table that the caller sees; NULL if it sees all';
