-- JSON files, and the options and messages of sketch_file.
\ir lib/csv.sql
SELECT no_plan();

-- Passes if the file has these columns, written as 'a: 1|2 / b: x', and its
-- warnings and notices are LIKE the pattern.
CREATE FUNCTION has(description text, name text, content text, expected text, notes text = '') RETURNS text
LANGUAGE plpgsql AS $$
BEGIN
    PERFORM sketch_file(name, utf8(content));
    RETURN results_eq(
        format('SELECT column_name, minhash_hashes(signature), array_to_string(warnings || notices, '' '') LIKE %L
                FROM column_catalog JOIN file_report() ON file_name = table_name
                WHERE table_name = %L ORDER BY column_number', notes, name),
        format($sql$SELECT split_part(c, ': ', 1),
                           minhash_hashes(minhash_of(string_to_array(nullif(split_part(c, ': ', 2), ''), '|'))), true
                    FROM string_to_table(%L, ' / ') c$sql$, expected), description);
END
$$;

SELECT has(description, name, content, 'id: 1|2 / name: Zoë|Bo') FROM (VALUES
    ('lines', 'a.jsonl', E'{"id": 1, "name": "Zo\\u00eb"}\r\n\r\n{"name": "Bo", "id": 2}\r\n'),
    ('an array', 'a.json', E'\ufeff[{"id": 1.0, "name": " Zoë "}, null, {}, {"id": 2, "name": "Bo"}]'),
    ('as people edit and paste it', 'a.json', E'```json\n// staff\n[{"id": 1, "name": "Zoë",}, # new\n{"id": 2, "name": "Bo"},]\n```'),
    ('a sequence of texts', 'a.txt', E'\x1e{"id": 1, "name": "Zoë"}\n\x1e{"id": 2, "name": "Bo"}\n'),
    ('arrays one after another', 'a.json', '[{"id": 1, "name": "Zoë"}] [] [{"id": 2e0, "name": "Bo"}]'),
    ('under any name', 'a.txt', '{"id": 1, "name": "Zoë"}{"id": 2, "name": "Bo"}'),
    ('GeoJSON', 'a.geojson', '{"features": [{"properties": {"id": 1, "name": "Zoë"}, "type": "Feature",
        "geometry": {"type": "Point", "coordinates": [1, 2]}}, {"type": "Feature", "properties": null},
        {"type": "Feature", "properties": {"id": 2, "name": "Bo"}}], "type": "FeatureCollection"}')
) v (description, name, content);

SELECT has('nested objects, arrays and late keys', 'a.json',
           '[{"a": {"b": {"c": 1}}, "tags": [1, {"x": "y z"}]}, {"ok": true, "none": null, "": 5, " ok": "x"}]',
           'a.b.c: 1 / tags: [1,{"x":"y z"}] / ok: true / none:  / column_5: 5 / ok_6: x');
SELECT has('numbers are in no doubt', 'a.json', '[{"n": 1.234}, {"n": 250.1}, {"n": 250.10}, {"n": 12E3}, {"n": NaN}]',
           'n: 1.234|250.1|12000');
SELECT has('escapes', 'a.json', '[{"s": "\ud83d\ude00\"\\\/\u0000\r\n\ud83d."}]', E's: \U0001F600"\\/\n\ufffd.');
SELECT has('the answer of a service', 'a.json', '{"ok": true, "result": {"records": [{"id": 1}, {"id": 2}]}}',
           'id: 1|2', '%rows are those of "result.records"%');
SELECT has('several arrays', 'a.json', '{"links": [{"x": 0}], "rows": [{"id": 1}, {"id": 2}]}', 'id: 1|2',
           '%several arrays of records, and only "rows"%');
SELECT has('pairs beside the records', 'a.json', '{"fields": ["id", "n"], "box": [[0, 9]], "rows": [{"id": 1}, {"id": 2}]}',
           'id: 1|2', '%several arrays of records, and only "rows"%');
SELECT has(description, 'a.json', content, 'id: 1 / name: Bo', 'the rows are those of "' || path || '"%') FROM (VALUES
    ('Esri', 'features', '{"fields": [{"name": "id"}, {"name": "name"}],
                           "features": [{"attributes": {"id": 1, "name": "Bo"}, "geometry": {"x": 5}}]}'),
    ('Socrata', 'data', '{"meta": {"view": {"grants": [{"a": 1}, {"a": 2}], "columns": [{"id": 7, "name": "id"}, {"name": "name"}]}},
                          "data": [[1, "Bo"]]}'),
    ('CKAN', 'result.records', '{"result": {"records": [{"id": 1, "name": "Bo"}], "fields": [{"id": "id"}, {"id": "name"}]}}'),
    ('pandas', 'data', '{"columns": ["id", "name"], "index": [0], "data": [[1, "Bo"]]}')) v (description, path, content);
SELECT has('a string is a string', 'a.json',
           '[{"v": "3.10", "p": "£5", "d": "25/01/2024", "t": "TRUE", "c": "NA"}, {"v": "3.1", "c": "null"}]',
           'v: 3.10|3.1 / p: £5 / d: 25/01/2024 / t: TRUE / c: NA|null', '%"25/01/2024" is stored as text%"3.10" is stored as text%');
SELECT has('but for a date in ISO 8601, and a marker among numbers', 'a.json',
           '[{"d": "2024-01-25T10:30:00+01:00", "n": "NA"}, {"n": 2.50}]', 'd: 2024-01-25 09:30:00 / n: 2.5');
SELECT sketch_file('told.json', '[{"p": "1,50", "d": "25/01/2024"}]', options => '{"decimal_mark": ",", "date_columns": ["d"]}') \gset
SELECT results_eq($$SELECT minhash_hashes(signature) FROM column_catalog WHERE table_name = 'told.json' ORDER BY column_number$$,
                  $$VALUES (minhash_hashes(minhash_of('{1.5}'::text[]))), (minhash_hashes(minhash_of('{2024-01-25}'::text[])))$$,
                  'or if the caller says otherwise');
SELECT has('one object', 'a.json', '{"id": 1}', 'id: 1', '%read as one row');
SELECT has('one line', 'a.jsonl', '{"id": 1, "tags": [{"x": 2}]}', 'id: 1 / tags: [{"x":2}]');
SELECT has('a feature''s own id', 'a.geojson',
           '{"type": "Feature", "geometry": null, "id": "FI", "properties": {"id": 1}}
            {"type": "Feature", "geometry": null, "properties": {"id": 2}, "id": "SE"}',
           'feature.id: FI|SE / id: 1|2');
SELECT has('a feature that is not GeoJSON''s', 'a.jsonl',
           '{"type": "Feature", "id": 1, "properties": {"size": 3}} {"type": "Bug", "id": 2}',
           'type: Feature|Bug / id: 1|2 / properties.size: 3');
SELECT has('a key twice', 'a.json', '[{"id": 1, "id": 2}]', 'id: 2', 'line 1: %"id" twice%');
SELECT has('tokens that straddle chunks, padded by ' || pad, 'a.json',
           repeat(' ', pad) || repeat('{"n":-12.5e1,"s":"\u00e9€","t":false}', 4000), 'n: -125 / s: é€ / t: false')
FROM generate_series(0, 38, 2) pad;
SELECT has('a value longer than a chunk', 'a.json', '[{"s": "' || repeat('x', 300000) || '"}]', 's: ' || repeat('x', 300000));
SELECT is(sketch_file('a.json', '[]'), 0, 'an empty array has no columns');

SELECT throws_ok(format($$SELECT sketch_file('a.json', utf8(%L))$$, content), code, message, message) FROM (VALUES
    (repeat(E'{"id": 1}\n', 9000) || '{"id": 2', '22P04',
     'JSON at line 9001: expected "," or "}", but found the end of the file'),
    (E'[{"id": 1},\n,]', '22P04', 'JSON at line 2: expected an object, but found ,]'),
    ('[1, 2]', '22P04', 'JSON at line 1: expected an object, but found 1, 2]'),
    ($$[{'id': 1}]$$, '22P04', $$JSON at line 1: expected a key in double quotes, but found 'id': 1}]$$),
    ('[{"id": 007}]', '22P04', 'JSON at line 1: expected a value, but found 007}]'),
    ('{"a":' || repeat('[', 200), '54000', 'JSON at line 1 is nested deeper than the limit of 100 levels'),
    (repeat('{"a":', 200), '54000', 'JSON at line 1 is nested deeper than the limit of 100 levels'),
    ('{"' || repeat('k', 5000) || '": 1}', '54000', 'key at line 1 is longer than the limit of 4096 bytes')
) v (content, code, message);
SELECT throws_ok($$SELECT sketch_file('a.json', utf8(json_object_agg(i, i)::text)) FROM generate_series(0, 32768) i$$,
                 '54000', 'keys up to line 1 make more than the limit of 32768 columns', 'too many keys');
SELECT throws_ok($$SELECT sketch_file('a.json', utf8('[{"a": "' || repeat(repeat('x', 1024), 65 * 1024) || '"}]'))$$,
                 '54000', NULL, 'too long a value');

SELECT throws_ok(format($$SELECT sketch_file('a.csv', 'a', options => %L)$$, options), '22023', NULL, options)
FROM unnest(ARRAY['{"delimeter": ";"}', '[]', '5', '{"delimiter": 5}', '{"header_line": "1"}', '{"header_line": 1.5}',
                  '{"size": 1e20}', '{"size": 3}', '{"normalize": "yes"}', '{"null_values": "x"}',
                  '{"text_columns": [1]}']) options;
SELECT sketch_file('a.jsonl', '{"n": 1.50, "day": 20240125}',
                   options => '{"text_columns": ["n"], "date_columns": ["day"], "normalize": false}') \gset
SELECT results_eq(
    $$SELECT format, options, (SELECT array_agg(value_kind ORDER BY column_number) FROM column_catalog WHERE table_name = file_name)
      FROM file_report() WHERE file_name = 'a.jsonl'$$,
    $$VALUES ('json', '{"text_columns": ["n"], "date_columns": ["day"]}'::jsonb, '{text,datetime}'::text[])$$,
    'options apply, and are remembered');

SELECT * FROM finish();
