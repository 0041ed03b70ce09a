-- Cells take the canonical text of typed columns, or the reader says why not.
\ir lib/csv.sql
SELECT no_plan();

-- Enough rows for inexact signatures.
CREATE TABLE payment AS
SELECT i AS id, (ARRAY['Müller', 'Renée', 'Åsa; Ø', 'Núñez, J'])[i % 4 + 1] || ' ' || i AS name,
       date '2023-12-20' + i AS paid, timestamp '2024-01-01' + i * interval '431 minutes' AS seen,
       ((i * 7919 % 500000 - 20000) * 1.25)::numeric(12, 2) AS amount,
       lpad((i * 37)::text, 6, '0') AS code, i % 3 = 0 AS settled
FROM generate_series(1, 1500) i;

CREATE FUNCTION export(delimiter text, day text, clock text, marks text, money text, truth text[]) RETURNS text
BEGIN ATOMIC
    SELECT replace(E'id,name,paid,seen,amount,code,settled\r\n', ',', delimiter) || string_agg(
        concat_ws(delimiter, id, '"' || name || '"', to_char(paid, day), to_char(seen, day || clock),
                  '"' || format(CASE WHEN amount < 0 THEN split_part(money, ';', 2) ELSE split_part(money, ';', 1) END,
                                translate(to_char(abs(amount), 'FM999,999,990.00'), ',.', marks)) || '"',
                  code, truth[settled::int + 1]), E'\r\n' ORDER BY id)
    FROM payment;
END;

SELECT is(s.signatures, typed.signatures, country || ' export gives the signatures of the typed columns') || E'\n' ||
       matches(s.warnings || s.notices, '^(the text is not UTF-8, and was read as WIN1252; [^\n]*)?$',
               country || ' export needs no word but on its encoding')
FROM (VALUES
    ('a British', convert_to(export(',', 'DD/MM/YYYY', ' HH24:MI', ',.', '£%s;-£%s', '{FALSE,TRUE}'), 'WIN1252')),
    ('a German', convert_to(export(';', 'DD.MM.YYYY', ' HH24:MI', '.,', '%s €;-%s €', '{FALSCH,WAHR}'), 'WIN1252')),
    ('an American', '\xefbbbf' || utf8(export(',', 'FMMM/FMDD/YYYY', ' FMHH12:MI AM', ',.', '$%s ;($%s)', '{FALSE,TRUE}')))
) v (country, content), sketched(content) s,
    (SELECT ARRAY[minhash_agg(id), minhash_agg(name), minhash_agg(paid), minhash_agg(seen),
                  minhash_agg(amount), minhash_agg(code), minhash_agg(settled)] FROM payment) typed (signatures);

-- A file of one column, whose cells are written a|b.
CREATE FUNCTION cells(list text) RETURNS bytea
RETURN utf8(E'value\n"' || replace(replace(list, '"', '""'), '|', E'"\n"') || '"');

SELECT reads(list, cells(list), expected) FROM (VALUES
    ('42|42.0|+42|4.2E1|42.00', '42'),
    ('-0|0.0|.5|-0.50|1e-3', '0|0.5|-0.5|0.001'),
    ('£1,200.50|GBP 5|6', '1200.5|5|6'),
    ('1.200,5|1.200|0,25', '1200.5|1200|0.25'),
    (E'1\u00a0234,5|1\u202f000|2 000 000', '1234.5|1000|2000000'),
    ('1''234.5|12,34,567', '1234.5|1234567'),
    ('(5)|6-|−7', '-5|-6|-7'),
    ('１２００．５０|－３|７', '1200.5|-3|7'),
    ('12.5%|3 %', '12.5|3'),
    ('123456789012345678901234567890.10', '123456789012345678901234567890.1'),
    ('1.0|2.0|<5', '1|2|<5'),
    ('1.5|NA|N/A|NULL|-|#DIV/0!|NaN| ', '1.5'),
    ('007|010.10|12.10', '007|010.10|12.10'),
    ('="007"|''008|''90', '007|008|''90'),
    ('+441612345678|+441612345679', '+441612345678|+441612345679'),
    ('192.168.100.200|192.168.100.201', '192.168.100.200|192.168.100.201'),
    ('12E3|1234|5678|12A3', '12E3|1234|5678|12A3'),
    ('1.2.10|1.10.12', '1.2.10|1.10.12'),
    ('Abc|ABC|a  b', 'Abc|ABC|a  b'),
    ('25/01/2024|05/02/2024', '2024-01-25|2024-02-05'),
    ('1/25/2024|5/2/2024', '2024-01-25|2024-05-02'),
    ('05.01.2024|06.02.24', '2024-01-05|2024-02-06'),
    ('01/01/2024|02/02/2024', '2024-01-01|2024-02-02'),
    ('25/01/24|26/02/99', '2024-01-25|1999-02-26'),
    ('2024/1/5|5 Jan 2024|05-JAN-24|January 5, 2024|Friday, 5th January 2024|2024-01-05T00:00:00Z', '2024-01-05'),
    ('05JAN2024|2024年1月5日|05JAN24', '2024-01-05|05JAN24'),
    ('5. März 2024|5 mars 2024|5 de marzo de 2024|05. Mrz 24', '2024-03-05'),
    ('2024-01-05T09:30|5 Jan 2024 9:30 am|2024-01-05 10:30:00.000+01:00', '2024-01-05 09:30:00'),
    ('2024-03-01 00:30+0100|2023-12-31 23:30-01', '2024-02-29 23:30:00|2024-01-01 00:30:00'),
    ('2024-01-05 09:30:00.1234567', '2024-01-05 09:30:00.123457'),
    ('29/02/2024|28/02/2024|29/02/2023', '2024-02-29|2024-02-28|29/02/2023'),
    ('9:30|12:00 AM|12:05:01.50 PM', '09:30:00|00:00:00|12:05:01.5'),
    ('TRUE|False', 'true|false'),
    ('t|f', 'true|false'),
    ('f|f', 'f'),
    ('A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11')
) v (list, expected);

SELECT reads(list, cells(list), expected, 'column "value": % are in different units%text_columns%') FROM (VALUES
    ('£1,200.50|US$ 3|4 EUR|GBP 5|-€6|€-7', '1200.5|3|4|5|-6|-7'),
    (' £1.50 | £-   |- €', '1.5|0'),
    ('1,50 kr|kr. 2|3 zł|kr4', '1.5|2|3|kr4'),
    ('5%|$6', '5|6')
) v (list, expected);

SELECT reads(list || ' gets a warning', cells(list), guess, 'column "value": ' || warning) || E'\n' ||
       reads(list || ' with ' || options, cells(list), settled, options => options)
FROM (VALUES
    ('05/01/2024|06/02/2024', '2024-01-05|2024-02-06', '"05/01/2024" is ambiguous%2024-01-05; set date_order%',
     $$date_order => 'MDY'$$, '2024-05-01|2024-06-02'),
    ('24-01-05|24-02-06', '2005-01-24|2006-02-24', '"24-01-05" is ambiguous%set date_order%',
     $$date_order => 'YMD'$$, '2024-01-05|2024-02-06'),
    ('1,234|56', '1234|56', '"1,234" is ambiguous%1234; set decimal_mark%', $$decimal_mark => ','$$, '1.234|56'),
    ('1.234|56', '1.234|56', '"1.234" is ambiguous%set decimal_mark%', $$decimal_mark => ','$$, '1234|56'),
    ('25/01/45', '2045-01-25', 'the century%set earliest_year', 'earliest_year => 1930', '1945-01-25'),
    ('25/01/2024|01/26/2024|27/01/2024', '2024-01-25|2024-01-26|2024-01-27', 'read day first, but for 1 of%',
     $$text_columns => '{value}'$$, '25/01/2024|01/26/2024|27/01/2024'),
    ('1.5|2.5|3,5', '1.5|2.5|3.5', 'read with a decimal point, but for 1 of%',
     $$text_columns => '{value}'$$, '1.5|2.5|3,5'),
    ('1.23457E+11', '123457000000', '%rounded by a spreadsheet%', $$text_columns => '{value}'$$, '1.23457E+11')
) v (list, guess, warning, options, settled);

SELECT reads('an option does not overrule a proof', cells('25/01/2024'), '2024-01-25',
             '%do not fit date_order', $$date_order => 'MDY'$$);
SELECT reads('each column has its own convention', utf8(E'a;b\n25/01/2024;01/25/2024\n'), '2024-01-25 / 2024-01-25');
SELECT reads('an ambiguous column follows the others', utf8(E'a,b\n01/25/2024,05/01/2024\n'),
             '2024-01-25 / 2024-05-01', 'column "b"%date_order%');
SELECT reads('1.234 beside decimal points needs no word', utf8(E'a,b\n0.5,1.234\n'), '0.5 / 1.234');
SELECT reads('day numbers', utf8(E'start_date\n45296\n'), '45296', '%day numbers; list it in date_columns%');
SELECT alike((sketched(cells('45296|45301|45417'))).notices, '%day numbers%', 'day numbers under any name are mentioned');
SELECT reads('date_columns', cells('45296|45297.3958333|20240229|25/01/2024|20230229|1998'),
             '2024-01-05|2024-01-06 09:30:00|2024-02-29|2024-01-25|20230229|1998', options => $$date_columns => '{value}'$$);
SELECT is((SELECT signature FROM minhash_csv(cells(string_agg(n::text, '|')), date_columns => '{value}', size => 4096)),
          minhash_agg(date '1899-12-30' + n, 4096), 'day numbers of all five digits')
FROM generate_series(10000, 99999, 37) n;
SELECT reads('endless accents are not composed', cells('e' || repeat(E'\u0301\u0316', 100)), 'e' || repeat(E'\u0301\u0316', 100));
SELECT reads('the last row overturns the order', cells(repeat('05/01/2024|', 1000) || '01/25/2024'),
             '2024-05-01|2024-01-25');
SELECT reads('the last row overturns the decimal mark', cells(repeat('1.234|', 1000) || '0,5'), '1234|0.5');
SELECT reads('later rows overturn the kind', cells(repeat('1.10|', 400) || repeat('x|', 500) || 'y'), '1.10|x|y');

-- The kind changes at rows 512 and 2048, and the order of b's dates at 1024.
SELECT sketch_csv('turns', utf8(E'a,b\n' || string_agg(concat_ws(',', a, to_char(b, 'MM/DD/YYYY')), E'\n' ORDER BY i)), 'turns',
                  size => 1024) AS columns,
       minhash_agg(coalesce(number::float8::text, a)) AS a, minhash_agg(b) AS b
FROM generate_series(1, 3000) i,
     LATERAL (SELECT CASE WHEN i NOT BETWEEN 200 AND 900 THEN i || '.50' END, make_date(i + 1000, 2, 1 + i / 50 % 28)) v (number, b),
     coalesce(number, 'x' || i) a \gset
SELECT results_eq('SELECT signature, value_count FROM turns ORDER BY column_number',
                  format('VALUES (%L::minhash, 3000::int8), (%L, 3000)', :'a', :'b'), 'no row is lost or counted twice when readings change');
SELECT reads('later rows fill a column', utf8(E'a,b\n' || repeat(E'1,\n', 400) || '2,3.50'), '1|2 / 3.5');
SELECT reads('null_values replaces the markers', cells('?|NA|x'), 'NA|x', options => $$null_values => '{?}'$$);
SELECT reads('normalize', cells(E'Straße|ＡＢＣ|a \u00a0b'), 'strasse|abc|a b', options => '"normalize" => true');
SELECT alike((sketched(cells(E'a\u00a0b'))).notices, '%no-break spaces%normalize%', 'no-break spaces are mentioned');
SELECT alike((sketched(cells('1|2|<5'))).notices, '%"<5"%stay text%', 'text among numbers is mentioned');
SELECT alike((sketched(cells('x|x|1,200.50'))).notices, '%stay as written%null_values%', 'so are numbers among text');
SELECT alike((sketched(cells('1'), $$text_columns => '{valeu}'$$)).notices, '%"valeu", which is not a column',
             'a misspelt column is mentioned');

SELECT is((sketched(utf8(E'a,b,c,d,e,f\n1,1.5,2024-01-05,007,TRUE,\n'))).kinds,
          '{integer,number,datetime,text,boolean,text}', 'kinds of value');
SELECT results_eq(
    $$SELECT column_number, row_count, value_count, signature IS NULL FROM minhash_csv(utf8(E'a,b\n1,\n1,NA\n'))$$,
    $$VALUES (1, 2::int8, 2::int8, false), (2, 2, 0, true)$$, 'counts, and no signature without values');
SELECT is((SELECT signature FROM minhash_csv(cells(string_agg(id::text, '|')), size => 16, max_size => 20)),
          minhash_agg(id, 16, 20), 'size and max_size') FROM payment;

-- PostgreSQL's own output is the oracle for numbers, moments and their range.
SELECT setseed(0.7);
CREATE TABLE drawn AS
SELECT (random() - 0.5) * 10 ^ (random() * 50 - 25) AS real,
       round(((random() - 0.5) * 10 ^ (random() * 25))::numeric, 2) AS exact,
       to_timestamp((random() - 0.3) * 6e9) AS moment
FROM generate_series(1, 1000);
SET TimeZone = '<+0545>-05:45';
SET DateStyle = ISO;
SELECT sketch_csv('drawn', utf8(E'a,b,c\n' || string_agg(concat_ws(',', real, exact, moment), E'\n')), size => 1024) AS columns
FROM drawn \gset
SELECT results_eq(
    'SELECT signature, min_value, max_value FROM column_catalog ORDER BY column_number',
    'SELECT minhash_agg(real), min(real)::text::numeric, max(real)::text::numeric FROM drawn
     UNION ALL SELECT minhash_agg(exact), min(exact), max(exact) FROM drawn
     UNION ALL SELECT minhash_agg(moment), NULL, NULL FROM drawn', 'random values');

-- A long file is read by short cuts, and its repeats are only counted.
CREATE TABLE long_file AS
SELECT i, (i % 9000 / 100.0)::numeric(9, 2) + 1000 AS amount, date '2020-01-01' + i % 400 AS day,
       CASE WHEN i % 100 = 0 THEN 'late' ELSE (i % 50 + 1000)::text END AS mixed,
       (ARRAY['Ann', E'Zoe\u0308', '007', 'NA', 'true', md5(i::text), repeat('Long text, ', 10) || i])[i % 7 + 1] AS word
FROM generate_series(1, 40000) i;
SELECT results_eq(
    $$SELECT minhash_hashes(signature), value_count, notices FROM minhash_csv((
          SELECT utf8(E'id,amount,day,mixed,word\n' ||
                      string_agg(format('%s,%s,%s,%s,"%s"', i, amount, to_char(day, 'FMMM/FMDD/YYYY'), mixed, word), E'\n' ORDER BY i))
          FROM long_file))$$,
    $$SELECT minhash_hashes(unnest(ARRAY[minhash_agg(i), minhash_agg(amount), minhash_agg(day), minhash_agg(mixed),
                                         minhash_agg(normalize(nullif(word, 'NA')))])),
             unnest(ARRAY[40000, 40000, 40000, 40000, count(nullif(word, 'NA'))]),
             unnest(ARRAY['{}', '{}', '{}', ARRAY['column "mixed": read as numbers, but for 400 of its values, such as "late", '
                                                  'that stay text; see null_values and text_columns']::text, '{}'])::text[]
      FROM long_file$$, 'with the same hashes, counts and notices');

SELECT * FROM finish();
