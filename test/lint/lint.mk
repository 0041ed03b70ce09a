.PHONY: lint
lint: needs-lint ## run the linters and type checks (FILES='path path' picks some)
	@PYTHON='$(PYTHON)' test/lint/run $(FILES)
