-- The text and binary forms, and bad input of every kind.
\ir include/signature.sql
SELECT no_plan();

-- The fixtures are release 1.0's promise: they are never to be written again.
CREATE TABLE expected (name text, sig minhash, query minhash_query);
INSERT INTO expected
SELECT name, sig, minhash_query(sig, threshold)
FROM (VALUES ('empty', minhash_of('{}'), 0::float8),
             ('cities', minhash_of('{Toronto,Montréal,東京}'), 0.8),
             ('cut by size', range_sig(1, 100, 16, 1024), 0.1::float8 + 0.2),
             ('cut by max_size', range_sig(1, 10000, 16, 20), 1)) v (name, sig, threshold);
CREATE TABLE from_text (LIKE expected);
CREATE TABLE from_binary (LIKE expected);
CREATE TABLE as_text (name text, sig text, query text);
CREATE TABLE as_bytes (name text, sig bytea, query bytea);
\copy from_text FROM test/fixtures/signatures.tsv
\copy as_text FROM test/fixtures/signatures.tsv
\copy from_binary FROM test/fixtures/signatures.copy (FORMAT binary)
\copy as_bytes FROM test/fixtures/signatures.copy (FORMAT binary)

SET extra_float_digits = -5;
SET bytea_output = escape;
SELECT set_eq('SELECT name, sig::text, query::text FROM expected', 'TABLE as_text',
              'text output');
SELECT set_eq('SELECT name, minhash_send(sig), minhash_query_send(query) FROM expected',
              'TABLE as_bytes', 'binary output');
SELECT set_eq('SELECT name, sig::text, query::text FROM ' || source, 'TABLE as_text',
              'input ' || source)
FROM unnest('{from_text,from_binary}'::text[]) source;
SELECT set_eq('SELECT name, sig::minhash, sig::minhash::bytea AS bytes FROM as_bytes',
              'SELECT name, e.sig, b.sig AS bytes FROM expected e JOIN as_bytes b USING (name)',
              'the casts');
RESET ALL;
SELECT is(('\x' || upper(encode(sig::bytea, 'hex')))::minhash, sig, 'upper-case digits')
FROM range_sig(1, 10) sig;
SELECT is_empty($$SELECT 1 FROM pg_cast WHERE castcontext <> 'e'
                  AND 'minhash'::regtype IN (castsource, casttarget)$$,
                'the casts are explicit');

CREATE TABLE malformed (bytes bytea, words text);
INSERT INTO malformed
SELECT bytes, words
FROM (SELECT ARRAY(SELECT generate_series(1::bigint, 16))) s (sixteen),
LATERAL (VALUES
    (''::bytea, 'before its header'),
    (substr(packed('{}'), 1, 20), 'before its header'),
    (substr(packed('{1,2}'), 1, 32), 'length'),
    (packed('{1,2}') || '\x00', 'length'),
    (packed('{1,2}', count => 4000000000), 'length'),
    (packed('{2,1}'), 'ascending'),
    (packed('{1,1}'), 'ascending'),
    (packed('{}', size => 15), '16 <= size'),
    (packed('{}', size => 17), '16 <= size'),
    (packed('{}', max_size => 1048577), '16 <= size'),
    (packed('{}', theta => 0), 'theta'),
    (packed('{}', theta => (1::bigint << 48) + 1), 'theta'),
    (packed(sixteen, theta => 16), 'above every hash'),
    (packed(sixteen || 17::bigint), 'more hashes'),
    (packed(sixteen || (1::bigint << 48) - 1, max_size => 99), 'more hashes'),
    (packed('{1,2}', theta => 3), 'would keep'),
    (packed(sixteen, max_size => 17, theta => 17), 'would keep')) v (bytes, words);

SELECT refused(format('SELECT %L::bytea::minhash', bytes), '22P03', words),
       refused(format('SELECT %L::minhash', bytes), '22P02', words),
       refused(format('SELECT %L::minhash_query', '0.5:' || bytes::text), '22P02', words)
FROM malformed;
SELECT refused(format('SELECT %L::minhash', string), '22P02', 'hexadecimal')
FROM unnest(ARRAY['', 'x', '{1,2}', '\x0', '\x0g', '\xé', '0104']) string;
SELECT refused(format('SELECT %L::%s', packed('{}', version => 2), type),
               '0A000', 'version 2%upgrade lshensemble')
FROM unnest('{minhash,bytea::minhash}'::text[]) type;
SELECT refused(format('SELECT %L::minhash_query', prefix || minhash_of('{a}')::text), state, words)
FROM (VALUES ('', '22P02', 'minhash_query(signature'), (':', '22P02', 'colon'),
             ('0.5', '22P02', 'colon'), ('80:', '22023', 'between 0 and 1'),
             ('nan:', '22023', 'between 0 and 1')) v (prefix, state, words);

SELECT to_regproc('pg_input_is_valid') IS NOT NULL AS has_soft_errors \gset
\if :has_soft_errors
SELECT ok(NOT bool_or(pg_input_is_valid(string, 'minhash')
                      OR pg_input_is_valid(string, 'minhash_query')),
          'input can be tested without an error')
FROM malformed, unnest(ARRAY[bytes::text, '1:' || bytes::text, '2:' || bytes::text]) string;
\endif

-- Binary input proper is reached only through COPY.
CREATE FUNCTION receive(bytes bytea, type text) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    file text := current_setting('data_directory') || '/signature_input.copy';
BEGIN
    EXECUTE format('COPY (SELECT %L::bytea) TO %L (FORMAT binary)', bytes, file);
    EXECUTE format('CREATE TABLE received (value %s)', type);
    EXECUTE format('COPY received FROM %L (FORMAT binary)', file);
END $$;
SELECT refused(format('SELECT receive(%L, %L)', bytes, 'minhash'), '22P03', words)
FROM malformed;
SELECT refused(format('SELECT receive(%L, %L)', bytes, 'minhash_query'), state, words)
FROM (VALUES ('\x0000'::bytea, '22P03', 'before its header'),
             ('\x0000000000000000' || packed('{2,1}'), '22P03', 'ascending'),
             ('\x0000000000000040' || packed('{}'), '22023', 'given was 2'),
             ('\x0000000000000000' || packed('{}', version => 9), '0A000', 'version 9'))
     v (bytes, state, words);

-- A value that came by pg_upgrade or from a damaged disk had no input check.
CREATE TABLE unchecked (sig bytea);
INSERT INTO unchecked VALUES (packed('{1,2}', count => 1000));
UPDATE pg_attribute SET atttypid = 'minhash'::regtype
WHERE attrelid = 'unchecked'::regclass AND attname = 'sig';
SELECT refused(format('SELECT %s FROM unchecked', call), 'XX001', 'length')
FROM unnest(ARRAY['minhash_hashes(sig)', 'minhash_cardinality(sig)', 'sig || sig',
                  'minhash_jaccard(sig, sig)']) call;

-- Arguments out of range
SELECT refused(format($$SELECT minhash_query(minhash_of('{a}'), %L)$$, threshold),
               '22023', 'between 0 and 1%' || words)
FROM (VALUES ('80', 'write 0.8'), ('-0.1', 'was -0.1'), ('NaN', 'was NaN'),
             ('Infinity', 'was Infinity')) v (threshold, words);
SELECT refused(format(call, sizes), '22023', words)
FROM unnest(ARRAY['SELECT minhash_agg(1, %s)', 'SELECT minhash_agg(NULL::int, %s)',
                  $$SELECT minhash_of('{}', %s)$$,
                  $$SELECT minhash_resize(minhash_of('{}'), %s)$$]) call,
     (VALUES ('0', 'between 16 and 1048576'), ('-2147483647', 'between 16 and'),
             ('2147483647', 'between 16 and'), ('100, 99', 'between size (100) and 1048576'),
             ('100, 1048577', 'between size (100) and')) v (sizes, words);
SELECT refused('SELECT minhash_agg(i, 20 - i) FROM generate_series(1, 9) i', '22023', 'was 15');
SELECT refused('SELECT minhash_agg(1, NULL)', '22004', 'size must not be null');
SELECT refused('SELECT minhash_agg(1, 16, NULL)', '22004', 'max_size must not be null');
SELECT refused(format($$SELECT minhash_containment_bounds(sig, sig, %L)
                        FROM minhash_of('{a}') sig$$, confidence),
               '22023', 'above 0 and below 1')
FROM unnest('{0,1,95,NaN}'::text[]) confidence;

SELECT finish();
