-- The join graph as a Mermaid flowchart.

-- Mermaid reads Markdown, HTML, comments and even some statements inside a quoted
-- label.  So of ASCII only letters and digits stand as they are, with an
-- underscore between two of them; the rest become character references.
CREATE FUNCTION lshensemble_mermaid_text(name text) RETURNS text
    LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN (SELECT string_agg(coalesce(m[1], '#' || ascii(m[2]) || ';'), '' ORDER BY place)
        FROM regexp_matches(name COLLATE "C",
                            $re$([^\x01-/:-@[-`{-\x7f]+(?:_[^\x01-/:-@[-`{-\x7f]+)*)|(.)$re$, 'g')
             WITH ORDINALITY r (m, place));
COMMENT ON FUNCTION lshensemble_mermaid_text IS 'internal: a name, escaped for a Mermaid label';

-- Files are shown without the folder that all of them are in.
CREATE FUNCTION lshensemble_mermaid_chart(edges join_edge[], shown_edges int) RETURNS text
    LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE
AS $$
BEGIN
    RETURN (
        WITH shown AS (
            SELECT * FROM unnest(edges) LIMIT shown_edges),
        nodes AS (
            SELECT *, 'n' || row_number() OVER (ORDER BY schema_name, table_name) AS node,
                   min(schema_name) OVER () <> max(schema_name) OVER () AS needs_schema
            FROM (SELECT from_schema, from_table FROM shown UNION SELECT to_schema, to_table FROM shown)
                 n (schema_name, table_name)),
        folder AS (
            SELECT coalesce(max(place), 0) AS length
            FROM (SELECT min(table_name COLLATE "C"), max(table_name COLLATE "C")
                  FROM nodes WHERE schema_name IS NULL) files (least_name, greatest_name),
                 generate_series(1, length(least_name) - 1) place
            WHERE substr(least_name, place, 1) = '/' AND starts_with(greatest_name, left(least_name, place)))
        SELECT concat_ws(E'\n    ', 'flowchart LR',
            (SELECT string_agg(format('%s["%s%s"]', node,
                        CASE WHEN needs_schema THEN @extschema@.lshensemble_mermaid_text(schema_name) || '#46;' END,
                        @extschema@.lshensemble_mermaid_text(
                            substr(table_name, CASE WHEN schema_name IS NULL THEN folder.length ELSE 0 END + 1))),
                        E'\n    ' ORDER BY schema_name, table_name)
             FROM nodes, folder),
            (SELECT string_agg(format('%s %s|"%s"| %s', f.node,
                        CASE WHEN e.may_be_stale THEN '-.->' ELSE '-->' END,
                        concat_ws(' = ', @extschema@.lshensemble_mermaid_text(e.from_column),
                                  @extschema@.lshensemble_mermaid_text(nullif(e.to_column, e.from_column))),
                        t.node), E'\n    ' ORDER BY e.from_schema, e.from_table, e.from_column)
             FROM shown e
             JOIN nodes f ON f.table_name = e.from_table AND f.schema_name IS NOT DISTINCT FROM e.from_schema
             JOIN nodes t ON t.table_name = e.to_table AND t.schema_name IS NOT DISTINCT FROM e.to_schema),
            CASE WHEN cardinality(edges) > shown_edges
                 THEN format('more["%s more joins are not shown"]', cardinality(edges) - shown_edges) END));
END
$$;
COMMENT ON FUNCTION lshensemble_mermaid_chart IS 'internal: the first edges as a Mermaid flowchart';

-- By default Mermaid refuses more than 500 edges or 50,000 characters.
CREATE FUNCTION join_graph_mermaid(edges join_edge[], max_edges int DEFAULT 300) RETURNS text
    LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    max_bytes constant int := 50000;
    shown     int := least(coalesce(cardinality(edges), 0), max_edges);
    chart     text;
BEGIN
    IF max_edges < 0 THEN
        RAISE invalid_parameter_value USING
            MESSAGE = 'max_edges must not be negative', HINT = 'Pass NULL for no limit.';
    END IF;
    LOOP
        chart := @extschema@.lshensemble_mermaid_chart(coalesce(edges, '{}'), shown);
        EXIT WHEN max_edges IS NULL OR octet_length(chart) <= max_bytes;
        shown := shown::bigint * max_bytes / octet_length(chart);
    END LOOP;
    RETURN chart;
END
$$;
COMMENT ON FUNCTION join_graph_mermaid(join_edge[], int) IS 'some rows of join_graph as a Mermaid flowchart';

CREATE FUNCTION join_graph_mermaid(threshold float8 DEFAULT 0.95, verify bool DEFAULT true,
                                   min_score float8 DEFAULT 0.5, catalog text DEFAULT 'column_catalog',
                                   max_edges int DEFAULT 300)
    RETURNS text
    LANGUAGE sql STABLE
RETURN join_graph_mermaid(ARRAY(SELECT g FROM join_graph(threshold, verify, min_score, catalog) g), max_edges);
COMMENT ON FUNCTION join_graph_mermaid(float8, bool, float8, text, int) IS
    'the join graph as a Mermaid flowchart';
