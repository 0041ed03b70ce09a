-- The pages that a fixed input makes.  They are release 1.0's promise: if this
-- test fails, indexes on users' disks would be misread.  Never write the
-- digests again; a new format needs a new version, and a test of its own.
CREATE EXTENSION pageinspect;
\i test/pgtap/lib/index.sql
SELECT plan(3);

-- The rows are narrow, so their TIDs do not depend on how signatures are toasted.
CREATE TEMP TABLE cols (first int, last int, size int);
INSERT INTO cols SELECT i % 7, i % 7 + i % 5, 1024 FROM generate_series(1, 520) i;
INSERT INTO cols VALUES (1, 0, 1024), (1, 1, NULL), (1, 5000, 16), (1, 1200, 2048);
CREATE INDEX plain ON cols USING lshensemble (pg_temp.ints(first, last, size))
    WITH (partitions = 4, depth = 1, partitioning = equi_depth, pending_limit = 128);
CREATE INDEX deep ON cols USING lshensemble (pg_temp.ints(first, last, size))
    WITH (partitions = 3, depth = 4, partitioning = equal_bounds, pending_limit = 128);

-- Dead bits; then pending rows that are exact, empty, NULL, cut, and longer than a page.
DELETE FROM cols WHERE first = 3 AND last = 3;
VACUUM (INDEX_CLEANUP on) cols;
INSERT INTO cols VALUES (1, 3, 1024), (1, 0, 1024), (1, 1, NULL), (1, 100, 16), (1, 1500, 2048);

-- A page starts with its LSN and its checksum, which are left out.
CREATE FUNCTION pg_temp.pages(index text) RETURNS SETOF text LANGUAGE sql AS $$
    SELECT format('%s %s', ('{meta,pending,segment,fences,directory,leaf}'::text[])[get_byte(page, 8184)],
                  left(encode(sha256(substr(page, 11)), 'hex'), 16))
    FROM generate_series(0, pg_relation_size(index) / 8192 - 1) block, get_raw_page(index, block) page
    ORDER BY block
$$;

SELECT results_eq($$SELECT pg_temp.pages('plain')$$, ARRAY[
    'meta 8b806d9a9f1f9bfd', 'directory 5eb0e63b36f16c93', 'directory 40f3ee3b00a1cd11',
    'leaf 462a57b6e4fd0940', 'leaf 5b00cfdaf1f45237', 'fences 1a2111c1ad238cf0',
    'fences 6249a47b72db7bfb', 'segment 8cab5d19c108e2c2', 'pending a99744839e34c4f2',
    'pending 9322003169d50c96', 'pending 25c29df446d125d4'
], 'the pages at depth 1');
SELECT results_eq($$SELECT pg_temp.pages('deep')$$, ARRAY[
    'meta cedb527e45225970', 'directory 5eb0e63b36f16c93', 'directory 40f3ee3b00a1cd11',
    'leaf 8609bc9c66ef50a7', 'leaf 7cbbcac5a9982549', 'leaf 00a1ea456ee7938e',
    'fences 1a2111c1ad238cf0', 'fences f3b06b94b072931e', 'segment 8d5175267805b611',
    'pending 4af9efaa9841be4c', 'pending 3525a348d3a4ecf5', 'pending 25c29df446d125d4'
], 'the pages at depth 4');

-- Version 2, which is release 2.0's promise.  The values are short, long and NULL.
CREATE TEMP TABLE noted AS SELECT first, last, size, nullif(repeat('x', last % 200), '') AS note FROM cols ORDER BY 1, 2, 3;
CREATE INDEX included ON noted USING lshensemble (pg_temp.ints(first, last, size)) INCLUDE (last, note)
    WITH (partitions = 4, depth = 1, partitioning = equi_depth, pending_limit = 128);
INSERT INTO noted VALUES (1, 3, 1024, repeat('y', 150)), (1, NULL, 1024, NULL), (1, 1500, 2048, 'two pages');
SELECT results_eq($$SELECT pg_temp.pages('included')$$, ARRAY[
    'meta 3ecf6fb732ee03a3', 'directory effab5a7ed6738b7', 'directory c1c4ac6b779d566b',
    'directory 54fc57c38f54ed3b', 'leaf 22ec55bbbc3f0015', 'leaf 5a4638aaf24368b1',
    'leaf fdcb08e4f331b7a8', 'fences bb6a0302a09a4411', 'fences b839aeeb1520ab02',
    'segment 3c1c88d459c1e39c', 'pending 5c8050e201a3cd2b', 'pending 62db169640e6c483',
    'pending dd2bfc0293461721'
], 'the pages with included columns');

SELECT * FROM finish();
