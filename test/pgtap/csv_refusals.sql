-- What is not CSV, is past a limit or is asked for wrongly gets a clear error.
\ir lib/csv.sql
SELECT no_plan();

SELECT throws_ok(format('SELECT * FROM minhash_csv(%L)', content), '22P04', 'file is ' || kind || ', not CSV', kind)
FROM (VALUES
    ('\x504b03041400'::bytea || '[Content_Types].xml', 'an Excel or OpenDocument spreadsheet'),
    ('\xd0cf11e0a1b11ae10000', 'an Excel spreadsheet or another Office document'),
    ('\x504b03041400'::bytea || 'data.csv', 'a zip archive'),
    ('\x1f8b0800', 'a gzip archive'),
    ('\xfd377a585a0000', 'an xz archive'),
    ('%PDF-1.7', 'a PDF document'),
    (utf8(E'--\n-- PostgreSQL database dump\n--\n\nSET a = 0;\n'), 'a dump of a database'),
    ('PGDMP'::bytea || '\x010e00', 'a dump of a database'),
    ('\xefbbbf' || utf8(E'\n <!DOCTYPE HTML><title>404</title>'), 'a web page'),
    ('\xfffe' || wide('<html><table>', 2, false), 'a web page'),
    ('<?xml version="1.0"?>', 'an XML document'),
    ('<h1>Not Found</h1>', 'a web page or an XML document'),
    ('[["a","b"],["1","2"]]', 'a JSON document'),
    ('[{"a": 1, "b": 2}]', 'a JSON document'),
    ((SELECT string_agg(sha256(int4send(i)), '') FROM generate_series(1, 100) i), 'binary data')
) v (content, kind);
SELECT throws_ok($$SELECT * FROM minhash_csv('<html>', delimiter => ';')$$, '22P04', NULL, 'a web page with any delimiter');
SELECT reads('a mere likeness yields to one', utf8(E'<b>id</b>,n\n1,2\n'), '1 / 2', options => $$delimiter => ','$$);
SELECT reads('cells may start like markup', utf8(E'<id>,{name}\n1,a\n'), '1 / a');

SELECT throws_ok($$SELECT * FROM minhash_csv('\x610ae9', encoding => 'UTF8')$$, '22021',
                 'file is not valid UTF8 at byte 3', 'the wrong encoding');
SELECT throws_ok($$SELECT * FROM minhash_csv('\xfffe61003dd8')$$, '22021',
                 'file is not valid UTF16LE at byte 5', 'UTF-16 cut short');

SELECT throws_ok(format($$SELECT * FROM minhash_csv('a,b', %s)$$, options), '22023', NULL, options)
FROM unnest(ARRAY[
    $$delimiter => ',,'$$, $$delimiter => ''$$, $$delimiter => '"'$$, $$quote => 'é'$$, $$escape => E'\n'$$,
    $$encoding => 'klingon'$$, 'header_line => -1', 'header_line => 5', 'header_line => 1, first_line => 1',
    'first_line => 3, last_line => 2', $$date_order => 'DDMM'$$, $$decimal_mark => ';'$$,
    $$text_columns => '{a}', date_columns => '{a}'$$, 'earliest_year => 0', 'size => 0', 'size => 64, max_size => 32']) options;

-- "make sanitize" pads each allocation to 8 kB.
SELECT $$SET maintenance_work_mem = '4GB'$$ WHERE current_setting('sanitize.pads_allocations', true) = 'on' \gexec
SELECT is((SELECT count(*) FROM minhash_csv(utf8(repeat('c,', 32767) || E'c\n' || repeat('1,', 32767) || '1'))),
          32768::int8, 'the most columns');
RESET maintenance_work_mem;
SELECT throws_ok($$SELECT * FROM minhash_csv(utf8(repeat('c,', 32768) || 'c'))$$, '54000',
                 'row at line 1 has more than the limit of 32768 columns', 'a column too many');
SELECT is((sketched(utf8(E'id,name\n' || repeat(E'1,a\n', 400) || '2,' || quote || cell || quote || E'\n3,a\n'))).signatures,
          ARRAY[minhash_of('{1,2,3}'::text[]), minhash_of(ARRAY['a', cell])], description)
FROM (VALUES ('', repeat(repeat('x', 1024), 17 * 1024), 'a very long cell'),
             ('"', repeat(repeat('x', 1023) || E'\n', 17 * 1024) || 'x', 'one of many lines')) v (quote, cell, description);
SELECT throws_ok(format($$SELECT * FROM minhash_csv(utf8(E'id,name\n' || repeat(E'1,a\n', 400) || %s))$$, rest), code, message, message)
FROM (VALUES
    ($$'2,"' || repeat(repeat('x', 1023) || E'\n', 17 * 1024)$$, '22P04', 'quote at line 402 is not closed'),
    ($$repeat(repeat('x', 1024), 65 * 1024)$$, '54000', 'row at line 402 is longer than the limit of 64 MB')) v (rest, code, message);
SELECT reads('a stray quote in a large file is no long cell',
             utf8(E'id,name\n' || repeat(E'1,a\n', 400) || E'2,"b\n' || repeat('1,a' || repeat(' ', 1020) || E'\n', 17 * 1024)),
             '1|2 / a|"b', 'line 402: a stray quote%');

SELECT * FROM finish();
