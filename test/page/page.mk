.PHONY: test-page

test-page: needs-page ## drive the map's HTML page in headless Chromium (ONLY=word picks tests)
	@test/server $(PYTHON) -B test/page/test_page.py $(addprefix -k ,$(ONLY))
