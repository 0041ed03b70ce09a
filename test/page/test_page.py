"""The map's diagrams, lists and search."""

from browser import DOWN, ENTER, ESCAPE, RIGHT, TAB
from pages import (BOXES, CLUSTERS, CUSTOMER_EDGE, FILES, LINES, SHOP, SHOP_TABLES, Map, PageTest,
                   browser, download, facts, listed, snippet)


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
        self.assertEqual(facts(), {"Types": "integer → integer", "Cardinality": "many-to-one",
                                   "Rows": "900", "Orphans": "3"})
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

    def test_search_with_the_schema(self) -> None:
        for query in "public.orders", '"public"."orders"':
            browser.type("/" + query)
            self.assertEqual(browser.texts("#hits a > *")[:2], ["orders", "table"])
            browser.type(ESCAPE)
        browser.type("/public.orders.desk" + ENTER)
        self.assertEqual(browser.texts("mark"), ["desk"])

    def test_title_names_the_view(self) -> None:
        def title() -> str:
            return str(browser.run("return document.title"))

        self.assertEqual(title(), "All tables · shop")
        browser.click(".heading", "orders")
        self.assertEqual(title(), "orders · shop")
        browser.click(".line", CUSTOMER_EDGE)
        self.assertEqual(title(), f"{CUSTOMER_EDGE} · shop")
        browser.type("q")
        self.assertEqual(title(), "Review · shop")

    def test_address_of_what_is_gone(self) -> None:
        for address, notice in [("#table=public.gone", "public.gone is not in this map."),
                                ("#from=public.orders&to=a.b", "a.b is not in this map."),
                                ("#family=7", "That family is not in this map."),
                                ("#edge=a.b+c.d", "The join a.b c.d is not in this map.")]:
            self.shop.open(address)
            self.assertEqual(browser.texts("#notice"), [notice])
        browser.click(".heading", "orders")
        self.assertEqual(browser.texts("#notice"), [])

    def test_says_what_it_leaves_out(self) -> None:
        self.assertIn("Suggestions that score below 0.5 are left out.", browser.texts("#panel p"))
        self.addCleanup(self.shop.write)
        self.shop.write("--confirmed")
        self.shop.open()
        self.assertIn("This map was written without suggestions.", browser.texts("#panel p"))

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
        browser.type("cq")
        self.assertEqual(page.shell(f"lshensemble decisions --from {download()}; "
                                    "lshensemble decisions").count("confirm "), 1)
        browser.back()
        page.shell(snippet("If it is wrong"))
        page.shell(snippet("If it is right"))
        self.assertFalse(page.path.with_name("hit").exists())
        page.write()
        page.open()
        self.assertEqual(browser.texts(".line.confirmed title"), [edge])

    def test_table_says_what_was_not_judged(self) -> None:
        page = Map("unjudged", """
            CREATE TABLE t (id int PRIMARY KEY, old int, body text, secret int);
            INSERT INTO t SELECT n, NULL, 'x' || n FROM generate_series(1, 9) n;
            CALL sketch_tables();
            ALTER TABLE t RENAME old TO owner_id;
            CREATE ROLE guest LOGIN;
            GRANT SELECT ON column_catalog TO guest;
            GRANT SELECT (id, owner_id, body) ON t TO guest;""")
        page.open("#table=public.t")
        self.assertEqual(browser.texts("#panel .warning"),
                         ["2 of 4 columns had no values to compare, so joins may be missing."])
        self.assertEqual(listed("Not judged by values"), ["owner_idempty", "secretempty"])

        page.sql("SELECT reject_join('t', 'secret', 't', 'id');"
                 "REVOKE ALL ON column_catalog_decisions FROM guest")
        page.shell(f"PGUSER=guest lshensemble map -o {page.path.name}")
        self.assertNotIn("secret", page.path.read_text(encoding="utf-8"))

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


class Hub(PageTest):
    """A table with long lists, and a wide diagram."""

    hub: Map

    @classmethod
    def setUpClass(cls) -> None:
        cls.hub = Map("hub", r"""
            CREATE TABLE hub (id int PRIMARY KEY, needle text);
            SELECT format('CREATE TABLE t%s (hub int REFERENCES hub)', n)
            FROM generate_series(101, 220) n \gexec
            CALL sketch_tables();""")

    def test_column_found_is_in_view(self) -> None:
        self.hub.open()
        browser.type("/needle" + ENTER)
        self.assertTrue(browser.is_in_view("mark"))

    def test_going_back_keeps_scroll_and_focus(self) -> None:
        def state(part: str) -> list[object]:
            return list(browser.run("""return [document.getElementById(arguments[0]).scrollTop,
                                               document.activeElement.textContent]""", part))

        for address, part, text in [("#list=tables", "sheet", "t215"),
                                    ("#table=public.hub", "panel", "t215.hub")]:
            self.hub.open(address)
            more = next(text for text in browser.texts(f"#{part} button") if "more" in text)
            browser.click(f"#{part} button", more)
            browser.point(f"#{part} a", text)
            scroll = state(part)[0]
            self.assertNotEqual(scroll, 0)
            browser.click(f"#{part} a", text)
            browser.back()
            self.assertEqual(state(part), [scroll, text])

    def test_diagram_on_a_phone(self) -> None:
        self.addCleanup(browser.resize)
        browser.resize(390, 780)
        self.hub.open("#table=public.hub")
        self.assertTrue(browser.is_in_view(".centre .heading"))
        self.assertGreaterEqual(browser.run("""
            const label = document.querySelector('.row .label');
            return parseFloat(getComputedStyle(label).fontSize) * label.getScreenCTM().a"""), 11)
        browser.click("button", "Fit")
        self.assert_tidy()


class Files(PageTest):
    def test_one_code_under_many_headings(self) -> None:
        """The last file has two columns of the family."""
        page = Map("wards", r"""
            SELECT sketch_file(format('/data/population_by_age_and_ward_of_residence_%s.csv', f),
                               convert_to(heading || E'\n' || string_agg(
                                   'E0500' || 1000 + n || CASE WHEN f = 4 THEN
                                       ',E0500' || 1000 + n * 7 % 30 ELSE '' END, E'\n'), 'UTF8'))
            FROM unnest('{ward_code, ward_code, area_code, "ward_code,to_ward_code"}'::text[])
                 WITH ORDINALITY h (heading, f), generate_series(0, 29) n GROUP BY f, heading""")
        last = "population_by_age_and_ward_of_residence_4.csv"
        page.open("#list=families")
        self.assertEqual(browser.texts(".card b"), ["4 files"])
        for query in "ward_code", "family area_code":
            page.open()
            browser.type(f"/{query}")
            self.assertEqual(browser.texts("#hits a > *")[:2], ["ward_code", "family in 4 files"])
            browser.type(ENTER)
            self.assertIn("5 columns in 4 files", browser.texts("#panel p"))

        browser.click("#tabs a", "Files4")
        self.assertEqual(browser.texts("th:last-child, td:last-child"), ["Families", *"1111"])
        browser.click("tbody a", last)
        self.assertEqual(len(listed("Families")), 1)

        self.addCleanup(browser.resize)
        browser.resize(390, 780)
        for address in "#list=families", "#family=1", "#list=files", "#list=joins", "#list=review":
            page.open(address)
            self.assertEqual(browser.run("""
                return [...document.querySelectorAll('html, header, #sheet, #panel, .card h3')]
                    .filter(e => e.scrollWidth > e.clientWidth).map(e => e.id || e.tagName)"""),
                             [], address)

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
        page = Map("exports", r"""
            SELECT sketch_file('/data/customers.csv', convert_to(
                       E'customer_id\n' || string_agg('C-' || n, E'\n'), 'UTF8')),
                   sketch_file('/data/orders.csv', convert_to(
                       E'order_id,customer_id\n' || string_agg(n || ',C-' || 1 + n % 50, E'\n'),
                       'UTF8'))
            FROM generate_series(1, 200) n""")
        page.open()
        self.assertEqual(browser.texts(LINES),
                         ["orders.csv.customer_id → customers.csv.customer_id"])
        browser.click(".line", "orders.csv.customer_id → customers.csv.customer_id")
        self.assertRegex(snippet("Constraint"), "^-- .*file")
        browser.open(page.path.as_uri() + "#from=/data/orders.csv&to=/data/customers.csv")
        self.assertEqual(snippet("SQL"), page.sql(
            "SELECT join_path('orders.csv'::text, 'customers.csv')").strip())
        browser.type("qc")
        page.shell(f"lshensemble decisions --from {download()}")
        self.assertEqual(page.sql("SELECT export_decisions('/data')").strip(),
                         "confirm orders.csv.customer_id -> customers.csv.customer_id")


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
