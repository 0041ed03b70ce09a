"""The review queue, and the marks that it leaves."""

import csv
import os
from pathlib import Path

from browser import DOWN, ENTER
from pages import CUSTOMER_EDGE, SHOP, Map, PageTest, browser, download, run, snippet, wait_for

# Twenty suggestions: fourteen with one name, and six that are named after their targets.
OFFICE = r"""
    CREATE TABLE users AS SELECT 'U-' || n AS id FROM generate_series(1, 60) n;
    ALTER TABLE users ADD PRIMARY KEY (id);
    SELECT format($$CREATE TABLE log%s AS SELECT 'U-' || 1 + n %% 60 AS user_id
                    FROM generate_series(1, 200) n$$, t) FROM generate_series(11, 24) t \gexec
    SELECT format($$CREATE TABLE %1$s (id text PRIMARY KEY);
                    INSERT INTO %1$s SELECT '%1$s-' || n FROM generate_series(1, 50) n;
                    CREATE TABLE visit%2$s AS SELECT id AS %1$s_id FROM %1$s, generate_series(1, 3)
                  $$, name, n)
    FROM unnest('{farm, mill, port, road, shop, town}'::text[]) WITH ORDINALITY t (name, n) \gexec
    CALL sketch_tables();"""

CONTROL = 2
CURRENT = "#review li[aria-current]"


def progress() -> list[str]:
    return browser.texts("#progress span")


def in_hand() -> str:
    """As edgeLabel has it."""
    return browser.texts("#panel h2")[0].replace("→", " →")


def line(verb: str, edge: str) -> str:
    return f"{verb} public.{edge.replace(' → ', ' -> public.')}"


def lines(path: Path) -> list[str]:
    return path.read_text(encoding="utf-8").splitlines()


class Queue(PageTest):
    office: Map

    @classmethod
    def setUpClass(cls) -> None:
        cls.office = Map("office", OFFICE)

    def setUp(self) -> None:
        self.office.open()
        browser.type("q")

    def test_is_grouped_by_convention(self) -> None:
        self.assertEqual(browser.texts(".convention h3 :is(b, .quiet)"),
                         ["*.user_id → users.id", "14", "‹table›_id → ‹table›.id", "6"])
        self.assertEqual(progress(), ["20 of 20 left, in 2 groups"])
        self.assertEqual(snippet("For every such column, now and later"),
                         "lshensemble confirm '*.user_id' public.users.id")

    def test_a_key_for_a_whole_convention(self) -> None:
        exception = in_hand()
        browser.type("r")
        self.assertNotIn("confirm", " ".join(browser.texts(".snippet pre")))
        browser.type("C")
        self.assertEqual(progress(), ["6 of 20 left, in 1 group", "13 confirmed", "1 rejected"])
        self.assertEqual([text for text in lines(download()) if text.startswith("reject")],
                         [line("reject", exception)])
        browser.type("u")
        self.assertEqual(progress(), ["19 of 20 left, in 2 groups", "1 rejected"])
        browser.type("u")
        self.assertEqual((progress(), in_hand()), (["20 of 20 left, in 2 groups"], exception))
        browser.reload()
        self.assertEqual(progress(), ["20 of 20 left, in 2 groups"])

    def test_skipped_ones_wait_for_a_second_round(self) -> None:
        first = in_hand()
        browser.type("ssCC")
        self.assert_panel("Every suggestion is marked")
        browser.type("r")
        self.assertEqual(progress()[1:], ["18 confirmed", "2 skipped"])
        self.assertEqual(len(lines(download())), 18)
        browser.click("#panel button", "Go through the 2 skipped")
        self.assertEqual(in_hand(), first)
        browser.type("rr")
        self.assertEqual(progress()[1:], ["18 confirmed", "2 rejected"])

    def test_moving_and_unmarking(self) -> None:
        first = in_hand()
        browser.type("c" + DOWN + "kk")
        self.assertEqual(in_hand(), first)
        browser.type("xJ")
        self.assertEqual(progress(), ["20 of 20 left, in 2 groups"])
        self.assertIn("visit", in_hand())

    def test_other_typing_marks_nothing(self) -> None:
        browser.devtools("Input.dispatchKeyEvent", type="keyDown", key="c", autoRepeat=True)
        browser.devtools("Input.dispatchKeyEvent", type="keyDown", key="c", modifiers=CONTROL)
        browser.type("/crs")
        self.assertEqual(progress(), ["20 of 20 left, in 2 groups"])

    def test_key_that_follows_at_once_is_not_lost(self) -> None:
        self.office.open()
        browser.run("for (const key of 'qc') dispatchEvent(new KeyboardEvent('keydown', {key}))")
        self.assertEqual(progress()[1:], ["1 confirmed"])

    def test_two_windows_share_their_marks(self) -> None:
        first = browser.call("/window", None, "GET")
        browser.call("/window", browser.call("/window/new", {}))
        self.office.open("#list=review")
        browser.type("jr")
        browser.call("/window", None, "DELETE")
        browser.call("/window", {"handle": first})
        browser.type("c")
        wait_for(lambda: progress()[1:] == ["1 confirmed", "1 rejected"])

    def test_on_a_phone(self) -> None:
        self.addCleanup(browser.resize)
        browser.resize(390, 780)
        for _ in range(10):
            browser.click("#verdicts span", "Confirm")
        self.assertTrue(browser.is_in_view(CURRENT))
        self.assertEqual(progress(), ["10 of 20 left, in 2 groups"])

    def test_file_brings_marks_to_another_browser(self) -> None:
        browser.type("crc")
        path = download()
        saved = lines(path)
        path.write_bytes("\r\n".join(["\ufeff# ours", *saved, "confirm a.b -> c.d"]).encode())
        browser.run("localStorage.clear()")
        browser.reload()
        browser.upload("input[type=file]", str(path))
        wait_for(lambda: browser.texts("#news"))
        self.assertRegex(browser.texts("#news")[0], "^3 marks loaded. 1 line passed over")
        self.assertEqual(lines(download()), saved)

    def test_says_when_the_browser_keeps_nothing(self) -> None:
        browser.run("Storage.prototype.setItem = () => { throw new DOMException('full'); }")
        browser.type("c")
        self.assertRegex(browser.texts("#notice")[0], "keeps no marks")
        self.assertEqual(len(lines(download())), 1)
        browser.type("u")


class Decisions(PageTest):
    def test_twenty_suggestions_in_twenty_two_keys(self) -> None:
        page = Map("twenty", OFFICE)
        page.open()
        browser.type("q")
        verdicts = {}
        for number, key in enumerate("cccrc" * 4):
            if number == 10:
                browser.reload()
            self.assertTrue(browser.is_in_view(CURRENT))
            verdicts[in_hand()] = key
            browser.type(key)
        browser.reload()
        self.assertEqual(progress(), ["0 of 20 left, in 0 groups", "16 confirmed", "4 rejected"])
        page.shell(f"lshensemble decisions --from {download()}")

        confirmed = [edge for edge, key in verdicts.items() if key == "c"]
        rows = csv.DictReader(page.shell("lshensemble map --confirmed --format csv").splitlines())
        self.assertCountEqual([f"{row['from_table']} {row['to_table']}" for row in rows],
                              [" ".join(side.split(".")[0] for side in edge.split(" → "))
                               for edge in confirmed])
        page.write()
        page.open("#list=joins")
        self.assertCountEqual(browser.texts("tr:has(.confirmed) a"), confirmed)
        browser.click("#tabs a", "Rejected4")
        self.assertCountEqual(browser.texts("tbody a"), verdicts.keys() - confirmed)
        self.assertEqual(browser.run("return localStorage.length"), 0)

    def test_marks_carry_over_to_a_later_map_of_that_database(self) -> None:
        page, other = Map("older", OFFICE), Map("other", OFFICE)
        page.open("#list=review")
        edges = []
        for key in "crcc":
            edges.append(in_hand())
            browser.type(key)
        kept, emptied, dropped, overruled = (edge.split(".")[0] for edge in edges)

        other.open("#list=review")
        self.assertEqual(progress(), ["20 of 20 left, in 2 groups"])

        page.sql(f"""UPDATE {emptied} SET user_id = 'nobody ' || ctid; DROP TABLE {dropped};
                     CREATE TABLE added AS TABLE {kept}; CALL sketch_tables();
                     SELECT reject_join('{overruled}', 'user_id', 'users', 'id')""")
        page.path = page.path.with_name("newer.html")
        page.write()
        page.open("#list=review")
        self.assertIn("Marked in an older map", browser.texts(".convention b"))
        self.assertCountEqual(lines(download()),
                              [line("confirm", edges[0]), line("reject", edges[1])])
        browser.type("SS")
        self.assertIn("The file leaves out 1 older mark on columns that are not in this map.",
                      browser.texts("#panel p"))

    def test_rejected_edges_have_a_way_back(self) -> None:
        page = Map("rejected", SHOP + """
            SELECT reject_join('orders', 'customer_id', 'customers', 'id'),
                   reject_join('*', 'item', 'products', 'sku')""")
        page.open()
        browser.click("#tabs a", "Rejected2")
        page.shell(snippet("To take back *.item → products.sku"))
        browser.click("tbody a", CUSTOMER_EDGE)
        forget = snippet("To have it judged again")
        browser.type("cq")
        self.assertEqual(lines(download()), [line("confirm", CUSTOMER_EDGE)])
        page.shell(forget)
        self.assertEqual(page.sql("SELECT export_decisions()").strip(),
                         line("confirm", "orders.desk → employees.id"))

    def test_two_databases_alike_in_one_store(self) -> None:
        """Both have a schema public, which the store knows by two names."""
        store = ["lshensemble", "--store", str(Path(os.environ["SERVER_DIR"], "store"))]
        self.addCleanup(run, *store, "stop")
        for name in "first", "second":
            page = Map(name, SHOP)
            run(*store, "map", f"dbname={name}", "-o", page.path.name)
        page.open()
        browser.click(".line", CUSTOMER_EDGE)
        browser.type("rq")
        run(*store, "decisions", "--from", str(download()))
        self.assertEqual(["orders.customer_id" in run(*store, "map", name)
                          for name in ("first", "second")], [True, False])

        run(*store, "map", "second", "-o", page.path.name)
        page.open("#list=rejected")
        self.assertEqual(browser.texts("tbody a"), [CUSTOMER_EDGE])
        run(*store, "map", "first", "-o", page.path.name)
        page.open()
        self.assertNotIn("Rejected1", browser.texts("#tabs a"))


class Chains(PageTest):
    shop: Map

    @classmethod
    def setUpClass(cls) -> None:
        cls.shop = Map("chains", SHOP + """
            CREATE TABLE "select" AS SELECT id::text AS customer_id FROM customers, products;
            CREATE TABLE gifts (giver int REFERENCES customers, taker int REFERENCES customers);
            CREATE SCHEMA old;
            CREATE TABLE old.products (sku text REFERENCES public.products);
            CALL sketch_tables();
            SELECT confirm_join('"select"', 'customer_id', 'customers', 'id'),
                   confirm_join('employees', 'reports_to', 'employees', 'id');
            INSERT INTO old.products VALUES ('P-1'), ('P-2');""")

    def setUp(self) -> None:
        self.shop.open()

    def chain(self, source: str, target: str) -> str:
        browser.open(f"{self.shop.path.as_uri()}#from={source}&to={target}")
        return snippet("SQL")

    def test_is_that_of_join_path(self) -> None:
        tables = ["public.select", "public.customers", "public.employees", "public.refunds"]
        for source in tables:
            for target in set(tables) - {source}:
                self.assertEqual(self.chain(source, target), self.shop.sql(
                    f"SELECT join_path('{source}'::text, '{target}')").strip())

    def test_two_tables_of_one_name(self) -> None:
        for source, target in ("public.employees",) * 2, ("old.products", "public.orders"):
            rows = self.shop.sql(self.chain(source, target)).splitlines()
            self.assertNotEqual(rows, [])
            self.assertCountEqual(rows, self.shop.sql(
                rf"SELECT join_path('{source}'::text, '{target}') \gexec").splitlines())

    def test_offers_the_other_join_of_two_tables(self) -> None:
        first = self.chain("public.employees", "public.gifts")
        other = browser.texts("#sheet li a")
        self.assertEqual(len(other), 1)
        browser.click("#sheet li a", other[0])
        self.assertCountEqual(
            [sql.rpartition(" ON ")[2] for sql in (first, snippet("SQL"))],
            ["gifts.giver = customers.id", "gifts.taker = customers.id"])

    def test_by_typing_and_without_what_is_rejected(self) -> None:
        browser.type("/customers" + ENTER)
        browser.click("#panel a", "Chain of joins to another table")
        browser.click("#ends label", "To")
        browser.type("nowhere" + ENTER)
        self.assertEqual(browser.texts(".snippet"), [])
        browser.run("document.activeElement.select()")
        browser.type("Employees" + ENTER)
        self.assertEqual(len(browser.texts("tbody a")), 2)
        browser.click("tbody a", "public.orders.customer_id → public.customers.id")
        browser.type("r")
        self.assertEqual(browser.texts("#sheet p"),
                         ["No chain of joins leads from public.customers to public.employees."])
