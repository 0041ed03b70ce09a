.PHONY: test-page

test-page: needs-page ## drive the map's HTML page in headless Chromium (ONLY=word picks tests)
	@test/server $(PYTHON) -B -m unittest discover -s test/page $(addprefix -k ,$(ONLY))
