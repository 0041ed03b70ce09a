-- Canonical text: which values hash alike, whatever their type and settings.
\ir include/signature.sql
SELECT no_plan();

CREATE SCHEMA elsewhere;
CREATE EXTENSION citext SCHEMA elsewhere;
CREATE TYPE mood AS ENUM ('Glad', 'süß');
CREATE DOMAIN amount AS numeric(10, 2);
CREATE DOMAIN price AS amount;
CREATE DOMAIN key AS int;
CREATE DOMAIN label AS elsewhere.citext;

CREATE TABLE cases (value text, canonical text);
INSERT INTO cases VALUES
    ($$' Ab '$$, ' Ab '), ($$' Ab '::varchar$$, ' Ab '), ($$'Ab'::name$$, 'Ab'),
    ($$' Ab'::char(9)$$, ' Ab'), ($$' '::char(3)$$, ''),
    ($$'r'::"char"$$, 'r'), ($$(-23)::"char"$$, '\351'),
    ($$'ÉCOLE Σ I'::elsewhere.citext$$, 'école σ i'), ($$'Ж'::label$$, 'ж'),
    ('42::int2', '42'), ('(-32768)::int2', '-32768'), ('-42', '-42'),
    ('42::int8', '42'), ('42::key', '42'), ('4294967295::oid', '4294967295'),
    ('42.00', '42'), ('4200::numeric', '4200'), ('-0.050', '-0.05'),
    ('0.000', '0'), ('1200.5::price', '1200.5'),
    ('1e-2000', '0.' || repeat('0', 1999) || '1'),
    ('42::float8', '42'), ($$'-0'::float8$$, '0'), ('0.1::float4', '0.1'),
    ('0.1::float8 + 0.2', '0.30000000000000004'),
    ('1.5e-7::float4', '0.00000015'), ('-1.25e20::float8', '-125000000000000000000'),
    ('1234567::float4', '1234567'),
    ($$'5e-324'::float8$$, '0.' || repeat('0', 323) || '5'),
    ('1e308::float8', '1' || repeat('0', 308)),
    ($$'nan'::float4$$, 'NaN'), ($$'nan'::numeric$$, 'NaN'),
    ($$'-inf'::float8$$, '-Infinity'), ($$'inf'::numeric$$, 'Infinity'),
    ($$date '2024-01-05'$$, '2024-01-05'),
    ($$timestamp '2024-01-05 00:00'$$, '2024-01-05'),
    ($$timestamp '1969-07-20 00:00'$$, '1969-07-20'),
    ($$timestamptz '2024-01-05 01:00+01'$$, '2024-01-05'),
    ($$timestamptz '2024-01-05 04:30-05'$$, '2024-01-05 09:30:00'),
    ($$timestamp '2024-01-05 00:00:00.250'$$, '2024-01-05 00:00:00.25'),
    ($$date '0044-03-15 BC'$$, '0044-03-15 BC'),
    ($$timestamp '0044-03-15 12:00 BC'$$, '0044-03-15 12:00:00 BC'),
    ($$date '5874897-12-31'$$, '5874897-12-31'),
    ($$date 'infinity'$$, 'infinity'), ($$timestamptz '-infinity'$$, '-infinity'),
    ('true', 'true'), ('false', 'false'), ($$'süß'::mood$$, 'süß'),
    ($$'A0EEBC999C0B4EF8BB6D6BB9BD380A11'::uuid$$,
     'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'),
    ($$'\x00FF41'::bytea$$, '\x00ff41'), ($$''::bytea$$, '\x'),
    ($$'10.0.0.1/32'::inet$$, '10.0.0.1'), ($$'10.1/16'::cidr$$, '10.1.0.0/16'),
    ($$'0800.2B01.0203'::macaddr$$, '08:00:2b:01:02:03'),
    ($$'08002B0102030405'::macaddr8$$, '08:00:2b:01:02:03:04:05'),
    ($$time '9:30'$$, '09:30:00'), ($$timetz '9:30+02'$$, '09:30:00+02'),
    ($$B'101'$$, '101'), ($$B'101'::varbit$$, '101'),
    ($$'16/b374d848'::pg_lsn$$, '16/B374D848'), ($$'(1,2)'::tid$$, '(1,2)'),
    ($$'7'::xid$$, '7'), ($$'7'::xid8$$, '7'), ($$'7'::cid$$, '7');

CREATE FUNCTION hashes_as(value text, canonical text) RETURNS bool
LANGUAGE plpgsql AS $$
DECLARE
    alike bool;
BEGIN
    EXECUTE format('SELECT minhash_agg(%1$s) = minhash_of($1)
                           AND minhash_of(ARRAY[%1$s]) = minhash_of($1)
                           AND lshensemble_canonical_text(%1$s) = $1[1]', value)
    INTO alike USING ARRAY[canonical];
    RETURN alike;
END $$;

SELECT ok(hashes_as(value, canonical), value) FROM cases;

SET DateStyle = 'German, DMY';
SET TimeZone = 'Asia/Kathmandu';
SET extra_float_digits = -10;
SET bytea_output = escape;
SELECT is_empty('SELECT value FROM cases WHERE NOT hashes_as(value, canonical)',
                'no setting changes a signature');
RESET ALL;

-- Integers have a way of their own to their hash.
SELECT is(minhash_agg(n::int8, 4096), minhash_agg(n::text, 4096),
          'integers of every length and sign hash as their text')
FROM (SELECT trunc(sign * (base ^ power::numeric + step))
      FROM unnest('{2,7,10}'::numeric[]) base, generate_series(0, 63) power,
           generate_series(-2, 2) step, unnest('{-1,1}'::int[]) sign) numbers (n)
WHERE n BETWEEN -9223372036854775808 AND 9223372036854775807;
SELECT is(minhash_agg(i, 32768), minhash_agg(i::text, 32768),
          'so does every group of four digits')
FROM generate_series(0, 19999) i;

-- Rows
CREATE TABLE pair (a int, gone json, b text);
ALTER TABLE pair DROP gone;
INSERT INTO pair VALUES (1, 'x'), (2, NULL), (NULL, 'y');
CREATE DOMAIN checked_pair AS pair;

SELECT is(sig, minhash_of(ARRAY[ROW(1.0, 'x'::name)]), 'a row: ' || what)
FROM (VALUES
    ((SELECT minhash_agg((a, b)) FROM pair), 'one with a null field is skipped'),
    ((SELECT minhash_agg(pair) FROM pair), 'a dropped column is no field'),
    ((SELECT minhash_agg(pair::checked_pair) FROM pair), 'under a domain'),
    ((SELECT minhash_of(array_agg(pair)) FROM pair), 'in an array'),
    ((SELECT minhash_agg(ROW(ROW(a), ROW(b))) FROM pair), 'nested'),
    ((SELECT minhash_agg(('1', 'x'))), 'of untyped literals')) v (sig, what);
SELECT isnt(minhash_agg(('ab', 'c')), minhash_agg(('a', 'bc')), 'fields stay apart');
SELECT is(minhash_agg((a, b)), NULL, 'only skipped rows give NULL')
FROM pair WHERE a = 2;
SELECT is(minhash_cardinality(minhash_agg(
              CASE i WHEN 1 THEN ROW(1) WHEN 2 THEN ROW('1'::text, 2.0)
                     WHEN 3 THEN ROW(1::float8, 2) ELSE ROW('1'::text) END)),
          2::bigint, 'records may differ in shape from row to row')
FROM generate_series(1, 4) i;

CREATE TABLE long_text (compressed text, toasted text);
ALTER TABLE long_text ALTER compressed SET STORAGE main,
                      ALTER toasted SET STORAGE external;
INSERT INTO long_text
SELECT value, value FROM repeat('sixteen letters ', 65536) value;
SELECT ok(pg_column_size(compressed) < 100000 AND pg_column_size(toasted) > 1000000,
          'a megabyte of text is stored in two ways')
FROM long_text;
SELECT is(minhash_cardinality(minhash_agg(value)), 1::bigint,
          'inline, compressed and toasted, it is one value')
FROM long_text,
     LATERAL (VALUES (repeat('sixteen letters ', 65536)), (compressed), (toasted)) v (value);

-- Types without a canonical text
CREATE TYPE citext AS RANGE (subtype = int);
CREATE TYPE with_json AS (a int, b json);
SELECT refused(format('SELECT minhash_agg(NULL::%s)', type), '42804', 'ast')
FROM unnest('{json,jsonb,point,interval,money,int[],int4range,regclass,minhash,
              public.citext,elsewhere.citext[],with_json}'::text[]) type;
SELECT refused($$SELECT minhash_of('{}'::json[])$$, '42804', 'type json');
SELECT refused($$SELECT minhash_agg((1, point '0,0'))$$, '42804', 'type point');
SELECT refused($$SELECT minhash_agg(ARRAY[1])$$, '42804', 'minhash_of');
SELECT refused($$SELECT lshensemble_canonical_text((1, 2))$$, '42804', 'row');
SELECT is(ARRAY(SELECT lshensemble_is_sketchable(type)
                FROM unnest('{price,mood,pair,json,with_json,0}'::regtype[]) type),
          '{t,t,t,f,f,f}', 'which types can be sketched');

-- minhash_normalize
SELECT is(minhash_normalize(given), normal, 'normalize: ' || what)
FROM (VALUES
    (E' \tNew \r\n YORK ', 'new york', 'ASCII'),
    (U&'Montre\0301al', 'montréal', 'composes'),
    ('STRAẞE Straße', 'strasse strasse', 'folds case in full'),
    ('ＡＢＣ ﬁ ①', 'abc fi 1', 'compatibility forms'),
    (U&'\00A0a\2003\2028b\0085\3000', 'a b', 'white space beyond ASCII'),
    (U&'\FEFFco\00ADop \200B x', 'coop x', 'invisible characters'),
    (U&'\FDFA', normalize(U&'\FDFA', NFKC), 'the longest expansion'),
    ('', NULL, 'empty'), (U&' \00A0\200B', NULL, 'blank')) v (given, normal, what);
SELECT refused($$SELECT minhash_normalize('a' || repeat(U&'\0301\00AD\0316', 500000))$$,
               '54000', 'combining marks');

SELECT finish();
