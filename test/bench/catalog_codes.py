"""A corpus in the catalog, with each column a file of codes: what a search costs, and finds."""

from collections.abc import Iterator
from functools import partial
from statistics import median

import numpy as np

from corpus import QUERIES, Corpus, find_corpora
from database import Database, check, fresh_database
from lake import directory_of
from options import numbers
from report import Targets, print_table
from timing import in_turns, median_ratio
from truth import accuracy_at, exact_scores

BARE = "the bare @>"
BEST = "joinable_columns, best 10"
ALL = "joinable_columns, all"
SEARCHES = {
    BARE: "column_catalog WHERE signature @> minhash_query(q.signature, 0.8)",
    BEST: "joinable_columns(q.name, 'code', threshold => 0.8, max_results => 10)",
    ALL: "joinable_columns(q.name, 'code', threshold => 0.8)",
}
COST_TARGETS = {BEST: 4, ALL: 8}

THRESHOLDS = [0.5, 0.9]
ACCURACY_TARGET = 0.99


def catalogs(default: str) -> Iterator[tuple[str, Database, list[list[str]]]]:
    """Each corpus's name, database and columns. Column N is the file N.csv.

    The database has the table queries(id, name, signature).
    """
    for path in find_corpora(default):
        with fresh_database("codes") as db:
            corpus = Corpus(db, path)
            limit = numbers("CORPUS_COLUMNS", str(corpus.count))[0]
            # No code is taken for a number, a date or a missing value.
            columns = [codes.split() for codes, in db.rows("""
                SELECT (SELECT string_agg('v' || left(md5(item), 16), ' ') FROM unnest(items) item)
                FROM corpus WHERE items <> '{}' ORDER BY id LIMIT %s""", [limit])]
            db.run("DROP TABLE corpus")

            files = ((f"{n}.csv", "\n".join(["code", *codes, ""]))
                     for n, codes in enumerate(columns))
            with directory_of("codes", files) as directory:
                db.run("CALL sketch_csv_directory(%s, header_line => 1)", [str(directory)])
            check(db.value("SELECT count(signature) FROM column_catalog WHERE column_name = 'code'")
                  == len(columns), "not every file was sketched")

            queries = numbers("QUERIES", str(QUERIES))[0]
            db.run("""CREATE TABLE queries AS
                      SELECT id, table_name AS name, signature
                      FROM unnest(%s) id JOIN column_catalog
                           ON (table_name, column_name) = (%s || id || '.csv', 'code')""",
                   [sorted({n * len(columns) // queries for n in range(queries)}), f"{directory}/"])
            db.run("VACUUM ANALYZE")
            yield corpus.name, db, columns


def run_search(targets: Targets) -> None:
    statements = {search: f"SELECT ARRAY(SELECT (SELECT count(table_name) FROM {source}) "
                          "FROM queries q ORDER BY id)" for search, source in SEARCHES.items()}
    for name, db, columns in catalogs("web spend"):
        db.require_plan(statements[BARE], "Index Cond: (signature @>")
        counts = {search: np.array(db.value(sql)) for search, sql in statements.items()}
        check(np.array_equal(counts[BEST], np.minimum(counts[ALL], 10)),
              "max_results => 10 gives another number of rows than the whole answer has")
        # The bare search also finds the query's own column.
        check(counts[ALL].sum() >= 0.95 * (counts[BARE] - 1).sum(),
              "joinable_columns leaves out much of what @> finds")

        times = in_turns({search: partial(db.seconds, sql) for search, sql in statements.items()},
                         numbers("ROUNDS", "5")[0])
        ratios = {search: median_ratio(times[search], times[BARE]) for search in SEARCHES}
        print_table(f"{name}, as {len(columns):,} files of codes: one search at 0.8",
                    ["", "ms", "rows", "times the bare @>"],
                    [[search, median(times[search]) * 1000 / len(counts[search]),
                      float(counts[search].mean()), ratios[search]] for search in SEARCHES])
        for search, limit in COST_TARGETS.items():
            targets.at_most(f"{name}: {search} / {BARE}", ratios[search], limit)


def run_recall(targets: Targets) -> None:
    for name, db, columns in catalogs("stats"):
        truth = exact_scores(columns, [query for query, in db.rows("SELECT id FROM queries")])
        accuracies = {}
        for threshold in THRESHOLDS:
            answers = db.rows("""
                SELECT id, ARRAY(SELECT substring(table_name FROM '([0-9]+)[.]csv$')::int
                                 FROM joinable_columns(q.name, 'code', threshold => %s))
                FROM queries q""", [threshold])
            accuracies[threshold] = accuracy_at(
                threshold, {query: np.array(ids, np.int32) for query, ids in answers}, truth)
        print_table(f"{name}, as {len(columns):,} files of codes: joinable_columns against "
                    "exact containment", ["threshold", "precision", "recall"],
                    [[str(threshold), *accuracy] for threshold, accuracy in accuracies.items()])
        for threshold, accuracy in accuracies.items():
            for measure, figure in accuracy._asdict().items():
                targets.at_least(f"{name}: {measure} at {threshold}", figure, ACCURACY_TARGET)
