"""Writes pages with the command, and uses them in a browser. Run it under test/server."""

import atexit
import os
import subprocess
import unittest
from pathlib import Path

from browser import DOWN, ENTER, ESCAPE, RIGHT, TAB, Browser

SHOP = Path(__file__).with_name("shop.sql").read_text(encoding="utf-8")
SHOP_TABLES = ["customers", "employees", "notes", "order_lines", "orders", "products", "refunds"]
CUSTOMER_EDGE = "orders.customer_id → customers.id"

BOXES = ".box .heading title"
LINES = ".line title"

# Five clusters of ten tables, which all refer to one hub as well.
CLUSTERS = r"""
    CREATE TABLE tenant (id int PRIMARY KEY);
    CREATE TABLE lonely (id int);
    CREATE TEMP VIEW names AS
    SELECT {name} AS name, first_value({name}) OVER (PARTITION BY c ORDER BY n) AS root, n
    FROM unnest(ARRAY['a', 'b', 'c', 'd', 'e']) c, generate_series(0, 9) n ORDER BY c, n;
    SELECT format('CREATE TABLE %I (id int PRIMARY KEY, tenant int REFERENCES tenant,
                                    root int REFERENCES %I)', name, root) FROM names \gexec
    CALL sketch_tables();"""

# Each of 230 files has the same wards, and the first 20 the same products too.
FILES = r"""
    SELECT sketch_file(format('/data/%s.csv', f), convert_to(E'ward_code,sku\n' || string_agg(
               format('E0500%s,%s', 1000 + n, CASE WHEN f <= 20 THEN 'P-' || n END), E'\n'),
               'UTF8'))
    FROM generate_series(1, 230) f, generate_series(1, 30) n, generate_series(1, 2) GROUP BY f;
    SELECT sketch_file('/data/alone.csv', E'name\nAda\nGrace\n');"""

browser = Browser()
atexit.register(browser.close)


def run(*command: str, stdin: str = "") -> str:
    done = subprocess.run(command, input=stdin, encoding="utf-8", capture_output=True,
                          cwd=os.environ["SERVER_DIR"], check=False)
    if done.returncode != 0:
        raise AssertionError(f"{command} failed: {done.stderr}")
    return done.stdout


class Map:
    """A new database with a catalog, and its page."""

    def __init__(self, database: str, script: str) -> None:
        self.database = database
        self.path = Path(os.environ["SERVER_DIR"], f"{database}.html")
        run("createdb", database)
        self.sql(f"CREATE EXTENSION lshensemble;\n{script}")
        self.write()

    def sql(self, script: str) -> str:
        return run("psql", "-XAtq", "-v", "ON_ERROR_STOP=1", self.database, stdin=script)

    def shell(self, command: str) -> str:
        """Runs a command line as a user would paste it, but on this database."""
        return run("sh", "-ec", f"""
            lshensemble() {{ command lshensemble --server dbname={self.database} "$@"; }}
            {command}""")

    def write(self) -> None:
        self.shell(f"lshensemble map -o {self.path.name}")

    def open(self) -> None:
        browser.open("about:blank")
        browser.open(self.path.as_uri())


def snippet(title: str) -> str:
    titles = [text.removesuffix("Copy") for text in browser.texts(".snippet h3")]
    return browser.texts(".snippet pre")[titles.index(title)]


def facts() -> dict[str, str]:
    return dict(zip(browser.texts("#panel dt"), browser.texts("#panel dd")))


class PageTest(unittest.TestCase):
    def tearDown(self) -> None:
        """No test may cause a message in the console, or a request for more than its page."""
        messages, requests = browser.console(), browser.requests()
        self.assertEqual(messages, [])
        self.assertEqual({Path(url.partition("#")[0]).suffix for url in requests}, {".html"})
        self.assertEqual([url for url in requests if not url.startswith("file:")], [])

    def assert_panel(self, title: str) -> None:
        self.assertEqual(browser.texts("#panel h2"), [title])

    def assert_tidy(self) -> None:
        """All boxes are in sight, none covers another, and no line runs through one."""
        self.assertEqual(browser.run("""
            const within = (r, x, y) => r.left + 2 < x && x < r.right - 2 &&
                                        r.top + 2 < y && y < r.bottom - 2;
            const room = document.getElementById('canvas').getBoundingClientRect();
            const boxes = [...document.querySelectorAll('.body')].map(
                e => e.getBoundingClientRect());
            const points = [...document.querySelectorAll('#canvas .stroke')].flatMap(
                path => Array.from({length: 50}, (_, i) => path.getPointAtLength(
                    path.getTotalLength() * i / 50).matrixTransform(path.getScreenCTM())));
            return [
                boxes.some(r => !within(room, r.left, r.top) || !within(room, r.right, r.bottom)),
                boxes.some(a => boxes.some(b => a !== b && a.left < b.right && b.left < a.right &&
                                                a.top < b.bottom && b.top < a.bottom)),
                points.some(({x, y}) => boxes.some(r => within(r, x, y)))]"""), [False] * 3)


class SmallSchema(PageTest):
    shop: Map

    @classmethod
    def setUpClass(cls) -> None:
        cls.shop = Map("shop", SHOP)

    def setUp(self) -> None:
        self.shop.open()

    def test_opens_on_every_table_and_edge(self) -> None:
        self.assertCountEqual(browser.texts(BOXES), SHOP_TABLES)
        self.assertEqual(len(browser.texts(LINES)),
                         int(self.shop.sql("SELECT count(*) FROM suggest_foreign_keys()")))
        self.assertEqual(browser.texts(".line.declared title"),
                         ["order_lines.order_id → orders.id"])
        self.assertEqual(browser.texts(".line.confirmed title"), ["orders.desk → employees.id"])
        self.assertEqual(browser.texts(".line.suggested.orphaned title"), [CUSTOMER_EDGE])
        self.assertIn("order_id, line", browser.texts(".row.primary .label"))
        self.assertNotIn("email", browser.texts(".row .label"))
        self.assert_tidy()

    def test_is_the_same_each_time(self) -> None:
        drawing = "return document.getElementById('drawing').outerHTML"
        first = self.shop.path.read_bytes(), browser.run(drawing)
        self.shop.write()
        self.shop.open()
        self.assertEqual((self.shop.path.read_bytes(), browser.run(drawing)), first)

    def test_table_shows_its_neighbours(self) -> None:
        browser.click(".heading", "products")
        self.assertCountEqual(browser.texts(BOXES), ["products", "order_lines"])
        self.assert_panel("products")
        self.assertIn("80 rows, 2 columns", browser.texts("#panel p"))
        browser.back()
        self.assertCountEqual(browser.texts(BOXES), SHOP_TABLES)

    def test_comments(self) -> None:
        browser.click(".heading", "orders")
        self.assertEqual(browser.texts("#panel .comment"), ["<i>Never deleted", "Who took it"])

    def test_edge_shows_its_reason_orphans_and_sql(self) -> None:
        browser.click(".line", CUSTOMER_EDGE)
        reason, constraint = self.shop.sql("""
            SELECT reason, add_constraint FROM suggest_foreign_keys()
            WHERE to_table = 'customers'""").strip().split("|")
        self.assertIn(reason, browser.texts("#panel p"))
        self.assertEqual(facts(), {"Cardinality": "many-to-one", "Rows": "900", "Orphans": "3"})
        self.assertEqual(snippet("Constraint"), constraint)
        self.assertEqual(self.shop.sql(snippet("Orphan query")).count("|777|"), 3)
        self.assertEqual(browser.texts(".line.selected title"), [CUSTOMER_EDGE])

        browser.devtools("Browser.grantPermissions",
                         permissions=["clipboardReadWrite", "clipboardSanitizedWrite"])
        browser.click(".snippet button", "Copy")
        self.assertEqual(browser.run("return navigator.clipboard.readText()"), constraint)
        browser.type(ESCAPE)
        self.assert_panel("All tables")

    def test_search(self) -> None:
        browser.type("/order")
        self.assertEqual(browser.texts("#hits b"), ["order_lines", "orders"])
        browser.type(DOWN + ENTER)
        self.assert_panel("orders")

        browser.type("/CAFE")
        browser.click("#hits a > span", "café")
        self.assert_panel("customers")
        self.assertEqual(browser.texts("mark"), ["café"])

        browser.type("/refunds.line")
        self.assertEqual(browser.texts("#hits a > *"), ["line", "refunds"])
        browser.type("zz")
        self.assertEqual(browser.texts("#hits > *"), ["Nothing has such a name."])

    def test_keyboard_reaches_tables_and_edges(self) -> None:
        browser.type(TAB + ENTER)
        self.assert_panel("customers")
        browser.type(TAB * 3 + ENTER)
        self.assertEqual(browser.texts(".line.selected title"), [CUSTOMER_EDGE])

    def test_pan_and_zoom(self) -> None:
        def spot() -> tuple[int, int]:
            return browser.point(".heading", "orders")

        def width() -> float:
            return float(browser.run(
                "return document.getElementById('drawing').getBoundingClientRect().width"))

        (x, y), fitted = spot(), width()
        browser.drag((x, y), (x + 20, y + 10), (x + 40, y + 30))
        self.assertEqual(spot(), (x + 40, y + 30))
        self.assert_panel("All tables")
        browser.type(RIGHT)
        self.assertLess(spot()[0], x)
        browser.act("wheel", [{"type": "scroll", "x": x, "y": y, "deltaX": 0, "deltaY": 100}])
        self.assertLess(width(), fitted)
        browser.click("button", "Fit")
        self.assertEqual(spot(), (x, y))
        browser.type("+")
        self.assertGreater(width(), fitted)

    def test_policy_refuses_other_scripts_and_requests(self) -> None:
        self.assertEqual(browser.run("""
            const refusal = act => new Promise(done => {
                addEventListener('securitypolicyviolation', e => done(e.effectiveDirective));
                Promise.resolve().then(act).then(() => done('allowed'), () => {});
            });
            return (async () => [
                await refusal(() => { document.body.innerHTML = '<b>'; }),
                await refusal(() => fetch('data:,'))])()"""),
                         ["require-trusted-types-for", "connect-src"])
        self.assertNotEqual(browser.console(), [])


class Names(PageTest):
    def test_hostile_names_stay_text(self) -> None:
        target = "</script><img src=x onerror=alert(1)>"
        source = "<!-- it's \"é\".$(touch hit) {{data}}"
        column = "<b>&amp; `id`\\ #%\x15"

        def quoted(name: str) -> str:
            return '"' + name.replace('"', '""') + '"'

        page = Map("names", f"""
            CREATE TABLE {quoted(target)} ({quoted(column)} text PRIMARY KEY);
            INSERT INTO {quoted(target)} SELECT 'K-' || n FROM generate_series(1, 200) n;
            CREATE TABLE {quoted(source)} AS
            SELECT t.* FROM {quoted(target)} t, generate_series(1, 3);
            CALL sketch_tables();
            SELECT sketch_file('<script>.csv', convert_to(
                E'<i>\\n' || string_agg('K-' || n, E'\\n'), 'UTF8'))
            FROM generate_series(1, 200) n;""")
        edge = f"{source}.{column} → {target}.{column}"
        page.open()
        self.assertCountEqual(browser.texts(BOXES), [source, target, "<script>.csv"])
        browser.type("/<script>" + ENTER)
        self.assert_panel("<script>.csv")
        browser.type("/onerror" + ENTER)
        self.assert_panel(target)
        browser.click(".line", edge)
        self.assertEqual(browser.run("return document.querySelectorAll('img, i, script').length"),
                         2)

        self.assertTrue(snippet("If it is right").isprintable())
        page.shell(snippet("If it is right"))
        self.assertFalse(page.path.with_name("hit").exists())
        page.write()
        page.open()
        self.assertEqual(browser.texts(".line.confirmed title"), [edge])

    def test_command_names_several_columns(self) -> None:
        page = Map("lists", SHOP + 'ALTER TABLE refunds RENAME line TO "Line, No.";')
        edge = "refunds (order_no, Line, No.) → order_lines (order_id, line)"
        page.open()
        browser.click(".line", edge)
        page.shell(snippet("If it is wrong"))
        page.write()
        page.open()
        self.assertIn(CUSTOMER_EDGE, browser.texts(LINES))
        self.assertNotIn(edge, browser.texts(LINES))


class LargeSchema(PageTest):
    def test_overview_by_edges(self) -> None:
        Map("clusters", CLUSTERS.format(name="c || n")).open()
        self.assertCountEqual(browser.texts(BOXES), [
            *(f"Around {cluster}0 10" for cluster in "abcde"), "tenant",
            "Without joins 1 (1 empty)"])
        self.assertEqual(browser.texts(".hub .heading title"), ["tenant"])
        self.assert_tidy()

        browser.click(".heading", "Around c0 10")
        self.assertCountEqual(browser.texts(BOXES), [f"c{n}" for n in range(10)])
        self.assertEqual(browser.texts(".row .note"), ["→ tenant"] * 10)
        self.assert_tidy()
        browser.click("#panel a", "All tables")
        browser.click(".heading", "tenant")
        self.assertIn("40 of its 50 neighbours are drawn. All are listed here.",
                      browser.texts("#panel p"))
        self.assert_tidy()

    def test_group_is_drawn_to_the_table_that_names_it(self) -> None:
        """It is the thinnest of too many lines, and the one that would be left out."""
        def tables(prefix: str, count: int, targets: list[str]) -> str:
            columns = ", ".join(f"c{i} int REFERENCES {to}" for i, to in enumerate(targets))
            return "".join(f"CREATE TABLE {prefix}{n} ({columns});" for n in range(count))

        common = ["w", "x", "y", "z"]
        hubs = "".join(f"CREATE TABLE {hub} (id int PRIMARY KEY);"
                       for hub in [*common, "region", "zone"])
        Map("anchors", hubs + tables("a", 12, [*common * 3, "region"])
            + tables("b", 18, [*common * 3, "region", "region", "zone"])
            + "CALL sketch_tables()").open()
        self.assertIn("12 joins between Joined to region and region", browser.texts(LINES))

    def test_overview_by_names(self) -> None:
        Map("prefixes", CLUSTERS.format(name="'app_' || c || '_' || n")).open()
        self.assertCountEqual(browser.texts(".tables .heading title"),
                              [f"app_{cluster}* 10" for cluster in "abcde"])
        browser.click(".row", "app_b_3")
        self.assert_panel("app_b_3")
        self.assertEqual(browser.texts(".trail a"), ["All tables", "app_b*"])


class Files(PageTest):
    def test_families(self) -> None:
        page = Map("files", FILES)
        page.open()
        self.assertEqual(browser.texts(".card b"), ["230 files", "20 files"])
        self.assertEqual(browser.texts("#panel li"), ["alone.csv"])
        browser.click(".card h3", "ward_code")
        self.assertEqual(len(browser.texts("tbody tr")), 100)
        browser.click("button", "Show more (130 left)")
        self.assertEqual(len(browser.texts("tbody tr")), 200)

        browser.click("tbody a", "17.csv")
        self.assertCountEqual(browser.texts(BOXES),
                              ["17.csv", "ward_code 230 files", "sku 20 files"])
        self.assertIn(".csv", page.shell(snippet("Find what joins to it")))

    def test_files_beside_tables(self) -> None:
        Map("mixed", SHOP + FILES).open()
        self.assertLessEqual({"Files 20", "public.* 5", "products"}, set(browser.texts(BOXES)))
        browser.click("#tabs a", "Families2")
        browser.click(".card b", "20 files and 2 tables")
        browser.click("tbody a", "products")
        self.assertCountEqual(browser.texts(BOXES),
                              ["products", "order_lines", *(f"{n}.csv" for n in range(1, 21))])

    def test_exports_of_a_database(self) -> None:
        Map("exports", r"""
            SELECT sketch_file('/data/customers.csv', convert_to(
                       E'customer_id\n' || string_agg('C-' || n, E'\n'), 'UTF8')),
                   sketch_file('/data/orders.csv', convert_to(
                       E'order_id,customer_id\n' || string_agg(n || ',C-' || 1 + n % 50, E'\n'),
                       'UTF8'))
            FROM generate_series(1, 200) n""").open()
        self.assertEqual(browser.texts(LINES),
                         ["orders.csv.customer_id → customers.csv.customer_id"])
        browser.click(".line", "orders.csv.customer_id → customers.csv.customer_id")
        self.assertRegex(snippet("Constraint"), "^-- .*file")


class Nothing(PageTest):
    def test_all_tables_dropped(self) -> None:
        Map("empty", "CREATE TABLE t (a int); CALL sketch_tables(); DROP TABLE t").open()
        self.assertEqual(browser.texts("#sheet"), ["There are no tables or files to show."])

    def test_tables_without_edges(self) -> None:
        Map("unjoined", r"""
            SELECT format('CREATE TABLE t%s (a int)', n) FROM generate_series(1, 31) n \gexec
            CALL sketch_tables();
            DROP TABLE t31;""").open()
        self.assertCountEqual(browser.texts("tbody a"), [f"t{n}" for n in range(1, 31)])
        browser.click("tbody a", "t7")
        self.assertIn("Nothing else was found to join it.", browser.texts("#panel p"))


if __name__ == "__main__":
    unittest.main()
