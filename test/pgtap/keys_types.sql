-- Keys between every two types.  The oracle is PostgreSQL's own ALTER TABLE.
\ir keys/helpers.sql
SELECT plan(6);

-- Off the search_path, where = between two citext values is text's.
CREATE SCHEMA s;
CREATE EXTENSION citext SCHEMA s;
CREATE TYPE s.digit AS ENUM ('0', '1', '2', '3', '4', '9');
CREATE DOMAIN s.small_digit AS s.digit;
CREATE DOMAIN s.whole AS int;
SET TimeZone = 'Asia/Tokyo';
SET DateStyle = 'German';

-- The values that both sides have, and some that only the source will have.
CREATE TABLE kinds (type, shared, extra) AS
SELECT unnest('{int2,int8,s.whole,oid,xid,s.digit,s.small_digit,varchar(9),char(9),name}'::text[]),
       '{1,2,3,4}'::text[], '{0,9,NULL}'::text[]
UNION ALL SELECT unnest('{numeric,float4,float8}'::text[]), '{1,2.0,0.1}', '{-0,-1.0,9,NaN}'
UNION ALL SELECT unnest('{date,timestamp,timestamptz}'::text[]), '{2024-01-01 00:00Z,2024-01-02 00:00Z}',
                 '{1999-01-01 08:00Z,2024-01-03 00:00:00.50Z,infinity,-infinity,0044-03-15 00:00Z BC,0001-01-01 09:30Z BC,10000-01-01 00:00Z}'
UNION ALL VALUES ('varchar', '{2024-01-03 00:00:00.5,infinity,-infinity,0044-03-15 BC,0001-01-01 09:30:00 BC,10000-01-01}'::text[], '{0044-03-15}'::text[])
UNION ALL VALUES ('text', '{1,2,3,4,a}'::text[], '{0,"",-1,A,"1 ",2024-01-01}'::text[]), ('s.citext', '{1,2,A}', '{"",a,B}'),
                 ('text COLLATE "POSIX"', '{1,2,3,4}', '{9}'), ('text COLLATE "C"', '{1,2,3,4}', '{9}');
SELECT EXISTS (SELECT FROM pg_collation WHERE collname = 'und-x-icu') AS has_icu \gset
\if :has_icu
CREATE COLLATION s.caseless (provider = icu, locale = 'und@colStrength=secondary', deterministic = false);
INSERT INTO kinds VALUES ('text COLLATE s.caseless', '{1,2,a}', '{A,b}');
\endif

SELECT format('CREATE TABLE s.%I AS SELECT unnest(%L::%s[]) %s AS v', side || ' ' || type, shared,
              split_part(type, ' ', 1), substring(type FROM 'COLLATE.*'))
FROM kinds, unnest('{from,to}'::text[]) side \gexec
CALL sketch_tables('{s}');
SELECT count(confirm_join(format('s.%I', 'from ' || a.type), 'v', format('s.%I', 'to ' || b.type), 'v')) AS pairs
FROM kinds a, kinds b \gset

CREATE VIEW judged AS
SELECT edge, add_constraint, orphan_rows, rows_of(orphan_query) AS listed, outcome(add_constraint),
       outcome(format('ALTER TABLE s.%2$I ADD UNIQUE (v); ALTER TABLE s.%1$I ADD FOREIGN KEY (v) REFERENCES s.%2$I (v) NOT VALID',
                      from_table, to_table)) = 'runs' AS is_possible
FROM suggestions WHERE status = 'confirmed';

CREATE TABLE found AS SELECT 'clean' AS data, * FROM judged;
SELECT format('INSERT INTO s.%I SELECT unnest(%L::%s[])', 'from ' || type, extra, split_part(type, ' ', 1)) FROM kinds \gexec
INSERT INTO found SELECT 'dirty', * FROM judged;

SELECT is(count(*), 2::bigint * :pairs, 'every pair is listed') FROM found;
SELECT is_empty($$SELECT data, edge, outcome FROM found WHERE outcome <> 'runs'$$, 'every add_constraint runs');
SELECT is_empty($$SELECT data, edge FROM found
                  WHERE is_possible AND add_constraint LIKE '--%' AND add_constraint NOT LIKE '%one collation.'$$,
                'it is a comment only if PostgreSQL refuses the key');
SELECT is_empty('SELECT data, edge, orphan_rows, listed FROM found WHERE orphan_rows IS DISTINCT FROM listed',
                'every orphan_query returns orphan_rows rows');
SELECT matches(add_constraint, 'ADD FOREIGN KEY .*\(v\);$', 'clean integers of two widths need no NOT VALID')
FROM found WHERE (data, edge) = ('clean', 'from int2(v) -> to int8(v)');
SELECT matches(add_constraint, '^-- .*of type text, which cannot refer to a key of type bigint. Give both',
               'a comment names the types')
FROM found WHERE (data, edge) = ('clean', 'from text(v) -> to int8(v)');

SELECT * FROM finish();
