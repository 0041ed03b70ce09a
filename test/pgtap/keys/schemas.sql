-- The suggestions for one schema, as a line of text.
CREATE FUNCTION edges_in(schema_name text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    SET LOCAL client_min_messages = warning;
    DROP TABLE IF EXISTS column_catalog, column_catalog_decisions;
    CALL sketch_tables(ARRAY[schema_name], commit_each => false);
    RETURN edges_now();
END
$$;
CREATE FUNCTION edges_now() RETURNS text LANGUAGE sql VOLATILE AS $$
SELECT coalesce(string_agg(format('%s.%s>%s', from_table, array_to_string(from_columns, '+'), to_table), ' '
                           ORDER BY from_table, from_columns, to_table), '')
FROM suggest_foreign_keys() WHERE status = 'suggested'
$$;
