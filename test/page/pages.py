"""Writes pages with the command, for tests that use them in a browser under test/server."""

import atexit
import os
import subprocess
import tempfile
import time
import unittest
from collections.abc import Callable
from pathlib import Path

from browser import Browser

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
    SELECT sketch_file(format('/data/%s.csv', f), convert_to(
               format(E'ward_code,%s\n', CASE WHEN f <= 20 THEN 'sku' ELSE 'remark' END)
               || string_agg(format('E0500%s,%s', 1000 + n, CASE WHEN f <= 20 THEN 'P-' || n END),
                             E'\n'), 'UTF8'))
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

    def write(self, options: str = "") -> None:
        self.shell(f"lshensemble map {options} -o {self.path.name}")

    def open(self, address: str = "") -> None:
        browser.open("about:blank")
        browser.open(self.path.as_uri() + address)


def snippet(title: str) -> str:
    titles = [text.removesuffix("Copy") for text in browser.texts(".snippet h3")]
    return browser.texts(".snippet pre")[titles.index(title)]


def wait_for(condition: Callable[[], object]) -> None:
    for _ in range(600):
        if condition():
            return
        time.sleep(0.05)
    raise AssertionError("it did not happen")


def download() -> Path:
    """Presses the key in the review queue, and gives the file that the page's command names."""
    folder = tempfile.mkdtemp(dir=os.environ["SERVER_DIR"])
    browser.devtools("Browser.setDownloadBehavior", behavior="allow", downloadPath=folder)
    browser.type("d")
    path = Path(folder, browser.texts("#news pre")[0].removeprefix("lshensemble decisions --from "))
    wait_for(lambda: path.exists() and path.stat().st_size > 0)
    return path


def listed(title: str) -> list[str]:
    """The items of one of the panel's lists, whose heading has to count them."""
    count, *items = browser.run("""
        const heading = [...document.querySelectorAll('#panel h3')].find(
            e => e.firstChild.textContent === arguments[0]);
        return [heading.lastChild, ...heading.parentNode.querySelectorAll('li')].map(
            e => e.textContent)""", title)
    assert int(count) == len(items), (count, items)
    return list(items)


def facts() -> dict[str, str]:
    return dict(zip(browser.texts("#panel dt"), browser.texts("#panel dd")))


class PageTest(unittest.TestCase):
    def tearDown(self) -> None:
        """No test may cause a message in the console, or a request for more than its page."""
        browser.run("localStorage.clear()")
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
