-- The join graph as a Mermaid flowchart.

CREATE FUNCTION join_graph_mermaid(edges join_edge[], max_edges int DEFAULT 300) RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION join_graph_mermaid(join_edge[], int) IS 'some rows of join_graph as a Mermaid flowchart';

CREATE FUNCTION join_graph_mermaid(threshold float8 DEFAULT 0.95, verify bool DEFAULT true,
                                   min_score float8 DEFAULT 0.5, catalog text DEFAULT 'column_catalog',
                                   max_edges int DEFAULT 300)
    RETURNS text
    LANGUAGE sql STABLE
RETURN join_graph_mermaid(ARRAY(SELECT g FROM join_graph(threshold, verify, min_score, catalog) g), max_edges);
COMMENT ON FUNCTION join_graph_mermaid(float8, bool, float8, text, int) IS
    'the join graph as a Mermaid flowchart';
