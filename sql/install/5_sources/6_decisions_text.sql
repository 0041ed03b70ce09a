-- Decisions as text, a line each, to keep under version control.

-- A name stands as it is if nothing in it could be taken for punctuation, and else as a JSON string.
CREATE FUNCTION lshensemble_name_text(name text, may_have_dots bool) RETURNS text
    LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN CASE WHEN name ~ '^[^[:space:][:cntrl:]."(),#]+([.][^[:space:][:cntrl:]."(),#]+)*$' AND (may_have_dots OR strpos(name, '.') = 0)
            THEN name ELSE to_json(name)::text END;
COMMENT ON FUNCTION lshensemble_name_text IS 'internal: a name as the text of decisions has it';

CREATE FUNCTION lshensemble_side_text(schema_name text, table_name text, columns text[], folder text) RETURNS text
    LANGUAGE sql STABLE PARALLEL SAFE
RETURN concat_ws('.', lshensemble_name_text(schema_name, false),
                 lshensemble_name_text(CASE WHEN schema_name IS NULL AND starts_with(table_name, folder || '/')
                                            THEN substr(table_name, length(folder) + 2) ELSE table_name END, schema_name IS NULL),
                 (SELECT format(CASE count(*) WHEN 1 THEN '%s' ELSE '(%s)' END, string_agg(lshensemble_name_text(c, false), ', '))
                  FROM unnest(columns) c));
COMMENT ON FUNCTION lshensemble_side_text IS 'internal: one side of a decision as text';

-- Patterns keep their order, as a later one overrules an earlier.
CREATE FUNCTION export_decisions(folder text = NULL, catalog text = 'column_catalog') RETURNS text
    LANGUAGE sql STABLE
RETURN (SELECT coalesce(string_agg(line || E'\n', '' ORDER BY CASE WHEN is_pattern THEN decision_id END, line COLLATE "C"), '')
        FROM join_decisions(catalog),
             format('%s %s -> %s', left(status, -2), lshensemble_side_text(from_schema, from_table, from_columns, folder),
                    lshensemble_side_text(to_schema, to_table, to_columns, folder)) line);
COMMENT ON FUNCTION export_decisions IS 'all decisions as text, with the paths below a folder relative to it';

CREATE FUNCTION lshensemble_name_regexp() RETURNS text
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN $name$(?:[^[:space:]."(),#]+|"(?:[^"\\]|\\.)*")$name$;
COMMENT ON FUNCTION lshensemble_name_regexp IS 'internal: matches a name in the text of decisions';

CREATE FUNCTION lshensemble_names_in(names text) RETURNS text[]
    LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN ARRAY(SELECT CASE WHEN starts_with(m[1], '"') THEN m[1]::json #>> '{}' ELSE m[1] END
             FROM regexp_matches(names, lshensemble_name_regexp(), 'g') m);
COMMENT ON FUNCTION lshensemble_names_in IS 'internal: the names in a piece of the text of decisions';

-- The dots may be those of a schema, or of a file's name.
CREATE FUNCTION lshensemble_source_in(names text, folder text, files text[]) RETURNS text
    LANGUAGE sql STABLE
RETURN (SELECT CASE WHEN cardinality(parts) = 2 AND to_regclass(qualified) IS NOT NULL THEN qualified
                    WHEN folder || '/' || plain = ANY (files) THEN folder || '/' || plain ELSE plain END
        FROM lshensemble_names_in(names) parts, array_to_string(parts, '.') plain,
             concat(quote_ident(parts[1]), '.' || quote_ident(parts[2])) qualified);
COMMENT ON FUNCTION lshensemble_source_in IS 'internal: the source that a piece of the text of decisions names';

-- A line that is there already is passed over, so a decision that waits for its source is no error.
CREATE FUNCTION import_decisions(decisions text, folder text = NULL, catalog text = 'column_catalog') RETURNS int
    LANGUAGE plpgsql
AS $$
DECLARE
    side    constant text := format('(%1$s(?:[.]%1$s)*)[.](%1$s|[(]\s*%1$s(?:\s*,\s*%1$s)*\s*[)])', @extschema@.lshensemble_name_regexp());
    grammar constant text := format('^\s*(confirm|reject)(?:ed)?\s+%1$s\s+(?:->\s+)?%1$s\s*(?:#.*)?$', side);
    present constant text[] := string_to_array(@extschema@.export_decisions(folder, catalog), E'\n');
    files   constant text[] := ARRAY(SELECT name FROM @extschema@.sketched_sources(NULL, catalog) WHERE schema_name IS NULL);
    verbs   jsonb := '{}'::jsonb;
    taken   int := 0;
    line    text;
    number  bigint;
    m       text[];
    names   text[];
    hint    text;
BEGIN
    FOR line, number IN SELECT * FROM regexp_split_to_table(decisions, '\r\n?|\n') WITH ORDINALITY LOOP
        CONTINUE WHEN line ~ '^\s*(#|$)';
        m := regexp_match(line, grammar, 'i');
        IF m IS NULL THEN
            RAISE syntax_error USING
                MESSAGE = 'this is no decision',
                HINT = 'Write confirm or reject, and then such as: orders.customer_id -> customers.id. '
                       'A name with a space needs double quotes.';
        END IF;
        names := ARRAY[@extschema@.lshensemble_source_in(m[2], folder, files),
                       @extschema@.lshensemble_key_name(@extschema@.lshensemble_names_in(m[3])),
                       @extschema@.lshensemble_source_in(m[4], folder, files),
                       @extschema@.lshensemble_key_name(@extschema@.lshensemble_names_in(m[5]))];
        IF verbs->names::text->>0 <> lower(m[1]) THEN
            RAISE invalid_parameter_value USING MESSAGE = format('it contradicts line %s', verbs->names::text->>1);
        END IF;
        verbs := verbs || jsonb_build_object(names::text, jsonb_build_array(lower(m[1]), number));
        CONTINUE WHEN format('%s %s.%s -> %s.%s', m[1], m[2], m[3], m[4], m[5]) = ANY (present);
        IF lower(m[1]) = 'confirm' THEN
            PERFORM @extschema@.confirm_join(names[1], names[2], names[3], names[4], catalog);
        ELSE
            PERFORM @extschema@.reject_join(names[1], names[2], names[3], names[4], catalog);
        END IF;
        taken := taken + 1;
    END LOOP;
    RETURN taken;
EXCEPTION WHEN OTHERS THEN
    GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
    RAISE USING ERRCODE = SQLSTATE, MESSAGE = format('line %s: %s', number, SQLERRM), DETAIL = format('The line is: %s', left(line, 200)),
                HINT = concat_ws(' ', nullif(hint, ''), 'No decision was changed.');
END
$$;
COMMENT ON FUNCTION import_decisions IS 'records all the decisions in a text or none, and returns how many lines it applied';
