"""Edges of (type, id) pairs and of arrays."""

from pages import LINES, Map, PageTest, browser, download, facts, snippet

# A comment is on a post or on a photo.  One is on a photo that has gone, and two tags have gone.
BLOG = """
    CREATE TABLE posts (id int PRIMARY KEY, tag_ids int[]);
    CREATE TABLE photos (id int PRIMARY KEY, url text);
    CREATE TABLE tags (id int PRIMARY KEY, name text);
    CREATE TABLE comments (id int PRIMARY KEY, item_type text, item_id int);
    INSERT INTO tags SELECT 100 + i, 'Tag ' || i FROM generate_series(1, 30) i;
    INSERT INTO posts SELECT i, ARRAY[101 + i % 30, CASE WHEN i <= 2 THEN 999 ELSE 101 + i % 7 END]
    FROM generate_series(1, 60) i;
    INSERT INTO photos SELECT i, i || '.jpg' FROM generate_series(1, 40) i;
    INSERT INTO comments SELECT 500 + i, CASE WHEN i <= 80 THEN 'Photo' ELSE 'Post' END,
                                CASE WHEN i = 1 THEN 55 ELSE 1 + i % 40 END
    FROM generate_series(1, 200) i;
    CALL sketch_tables();"""

ON_POST = "comments.item_id → posts.id"
ON_PHOTO = "comments.item_id → photos.id"
TAGGED = "posts.tag_ids → tags.id"


class TypesAndArrays(PageTest):
    blog: Map

    @classmethod
    def setUpClass(cls) -> None:
        cls.blog = Map("blog", BLOG)

    def chain(self, page: Map, source: str, target: str) -> str:
        page.open(f"#from=public.{source}&to=public.{target}")
        self.assertEqual(snippet("SQL"),
                         page.sql(f"SELECT join_path('{source}'::text, '{target}')").strip())
        return snippet("SQL")

    def test_each_edge_counts_its_own(self) -> None:
        self.blog.open()
        self.assertCountEqual(browser.texts(LINES), [ON_POST, ON_PHOTO, TAGGED])
        self.assert_tidy()
        for edge, unit, count, orphans in [(ON_POST, "Rows", "120", 0), (ON_PHOTO, "Rows", "80", 1),
                                           (TAGGED, "Elements", "120", 2)]:
            browser.click(".line", edge)
            self.assertEqual((facts()[unit], facts()["Orphans"]), (count, str(orphans or "none")))
            self.assertEqual(facts()["Cardinality"],
                             "many-to-many" if edge == TAGGED else "many-to-one")
            self.assertEqual(len(self.blog.sql(snippet("Orphan query")).splitlines()), orphans)
            self.assertRegex(snippet("Constraint"), "^-- No constraint is possible")
        browser.type("q")
        self.assertCountEqual(browser.texts("#review li .warning"),
                              ["1 of 80 rows orphaned", "2 of 120 elements orphaned"])

    def test_chain_joins_by_type_and_by_element(self) -> None:
        self.assertEqual(
            len(self.blog.sql(self.chain(self.blog, "comments", "tags")).splitlines()),
            int(self.blog.sql("""
                SELECT count(*) FROM comments, posts p, tags t
                WHERE item_type = 'Post' AND item_id = p.id AND t.id = ANY (tag_ids)""")))

    def test_no_chain_leads_through_two_types(self) -> None:
        self.blog.open("#from=public.photos&to=public.posts")
        self.assertEqual(browser.texts("#sheet p"),
                         ["No chain of joins leads from photos to posts."])

    def test_chain_takes_a_dearer_way_around_them(self) -> None:
        page = Map("attached", BLOG + """
            ALTER TABLE comments ADD attached int DEFAULT 7 REFERENCES photos;
            UPDATE comments SET attached = NULL WHERE id % 2 = 0;
            CREATE TABLE likes AS SELECT id AS comment_id FROM comments, generate_series(1, 2);
            CALL sketch_tables();""")
        self.assertEqual(len(page.sql(self.chain(page, "photos", "posts")).splitlines()), 60)
        self.assertEqual(browser.texts("#sheet li a"), [])

    def test_each_type_is_decided_alone(self) -> None:
        page = Map("decided", BLOG)
        page.open()
        for edge, key in (ON_PHOTO, "r"), (ON_POST, "c"), (TAGGED, "c"):
            browser.click(".line", edge)
            browser.type(key)
        browser.type("q")
        page.shell(f"lshensemble decisions --from {download()}")
        page.write()
        page.open()
        self.assertCountEqual(browser.texts(LINES), [ON_POST, TAGGED])
        self.assertCountEqual(browser.texts(".line.confirmed title"), [ON_POST, TAGGED])
        browser.click(".line", ON_POST)
        self.assertEqual((facts()["Rows"], facts()["Orphans"]), ("120", "none"))
