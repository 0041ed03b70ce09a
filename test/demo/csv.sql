-- Finds the joins among the CSV files in the folder $CSV.

\set folder `test/demo/csv_folder`
SELECT :'folder' = '' AS missing \gset
\if :missing
    \set VERBOSITY terse
    DO $$ BEGIN RAISE 'there is no folder to read'; END $$;
\endif

\timing on
CALL sketch_csv_directory(:'folder');
\timing off
SELECT count(*) - count(skipped) AS files_read, count(skipped) AS skipped,
       count(*) FILTER (WHERE warnings <> '{}') AS with_warnings,
       sum(column_count) AS columns, sum(row_count) AS rows
FROM csv_report();

\timing on
CREATE TEMP TABLE member AS
SELECT family, family_name, substr(table_name, length(:'folder') + 2) AS file,
       column_name, distinct_values
FROM join_families();
\timing off

SELECT count(DISTINCT family) AS families, count(*) > 0 AS found FROM member \gset
\if :found
    \echo
    \echo Families of columns that join with one another: :families in all, the most widespread first.
    \echo
    SELECT family, family_name AS name, count(DISTINCT file) AS files,
           max(distinct_values) AS most_values
    FROM member GROUP BY family, family_name ORDER BY family LIMIT 25;

    SELECT 40 / least(:families, 10) AS shown \gset
    \echo The columns to join in the leading families, at most :shown of each:
    \echo
    SELECT family, column_name AS "column", distinct_values, file
    FROM (SELECT *, row_number() OVER (PARTITION BY family ORDER BY distinct_values DESC, file) AS place
          FROM member WHERE family <= 10) ranked
    WHERE place <= :shown ORDER BY family, place;
\else
    \echo No columns of these files join with one another.
\endif
