-- What page.html is filled with, as UTF-8: the data that model.js reads, and
-- the hashes by which the browser accepts the script ($1) and the style ($2).
WITH
scope AS (SELECT lshensemble_select(NULL, 'column_catalog') AS chosen),
sources AS (
    -- Unlike the reason for a skip, its cause quotes nothing of the content.
    SELECT schema_name AS schema, table_name AS name, row_count AS rows, cause AS skipped FROM sketched_sources()),
-- The catalog's columns that are in the map, under their present names.
columns AS (
    SELECT coalesce(nspname::text, schema_name) AS schema, coalesce(relname::text, table_name) AS table_name, name,
           CASE WHEN skipped IS NOT NULL THEN 'not read' WHEN value_count = 0 THEN 'empty' END AS unjudged
    FROM scope, column_catalog
    LEFT JOIN pg_class c ON c.oid = lshensemble_ref_table(relation)
    LEFT JOIN pg_namespace n ON n.oid = relnamespace,
         coalesce((lshensemble_column_names(attributes))[1], CASE WHEN relation IS NULL THEN column_name END) name
    WHERE column_number IS NOT NULL AND lshensemble_is_selected(chosen, schema_name, table_name, c.oid)
      AND (relation IS NULL OR has_column_privilege(c.oid, name, 'SELECT'))),
-- Where a store has several databases, a decision needs a schema's name in the store.  The browser
-- keeps marks under `home`, which is the same in every map of that database and tells nothing of it.
schemas AS (
    SELECT schema AS stored, coalesce((chosen).shown_schemas[array_position((chosen).schemas, schema)], schema) AS shown,
           left(encode(sha256(convert_to(coalesce(
               (SELECT min(concat(coalesce(record->'identity', record->'address'), ' ', key))
                FROM lshensemble_databases(), jsonb_each_text(record->'schemas') WHERE value = schema),
               (SELECT concat_ws(' ', oid, datname, schema) FROM pg_database WHERE datname = current_database())),
               'UTF8')), 'hex'), 16) AS home
    FROM scope, (SELECT DISTINCT schema FROM columns WHERE schema IS NOT NULL) s),
rejections AS (
    SELECT decision_id, json_build_object('from', json_build_array(from_schema, from_table, from_columns),
                                          'to', json_build_array(to_schema, to_table, to_columns),
                                          'is_pattern', is_pattern) AS sides
    FROM scope, join_decisions()
    WHERE status = 'rejected' AND applies AND lshensemble_is_selected(chosen, to_schema, to_table, NULL)
      AND (is_pattern OR lshensemble_is_selected(chosen, from_schema, from_table, NULL))),
-- Among tables alone, the edges say all that a family would.
families AS (
    SELECT family, family_name AS name,
           json_agg(json_build_array(schema_name, table_name, column_name, distinct_values, is_unique)
                    ORDER BY distinct_values DESC, schema_name COLLATE "C", table_name COLLATE "C",
                             column_name COLLATE "C") AS members
    FROM join_families() WHERE EXISTS (SELECT FROM sources WHERE schema IS NULL)
    GROUP BY family, family_name HAVING bool_or(schema_name IS NULL)),
data AS (
    SELECT json_build_object(
        -- Unlike the catalog, this has the present names and obeys the caller's rights.
        'schema', export_joins('json')::json,
        'min_score', current_setting('lshensemble.min_score')::float8,
        'sources', ARRAY(SELECT s FROM sources s ORDER BY schema COLLATE "C", name COLLATE "C"),
        'schemas', ARRAY(SELECT s FROM schemas s ORDER BY stored COLLATE "C"),
        'unjudged', ARRAY(SELECT json_build_array(schema, table_name, name, unjudged) FROM columns WHERE unjudged IS NOT NULL
                          ORDER BY schema COLLATE "C", table_name COLLATE "C", name COLLATE "C"),
        'rejections', CASE WHEN has_table_privilege(lshensemble_companion('column_catalog', 'decisions', false), 'SELECT')
                           THEN ARRAY(SELECT sides FROM rejections ORDER BY decision_id) ELSE '{}' END,
        'families', ARRAY(SELECT f FROM families f ORDER BY family))::text AS text)
-- Without a "<", nothing can end the element that holds the data.
SELECT convert_to(replace(text, '<', E'\\u003c'), 'UTF8') AS data,
       encode(sha256($1::bytea), 'base64') AS script_hash,
       encode(sha256($2::bytea), 'base64') AS style_hash
FROM data
