# Debian has neither parser, so they come from npm.  They need Node.js 20 or later.
PACKAGES_exports = $(PACKAGES_test) $(if $(shell command -v npm),,nodejs npm)
NPM_PACKAGES = mermaid@11.12.0 @dbml/core@12.0.0 jsdom@29.1.1
NPM_CACHE ?= /var/tmp/lshensemble-npm

.PHONY: test-exports

test-exports: needs-exports ## also give the exports to Mermaid's and DBML's own parsers
	@npm install --silent --ignore-scripts --prefix $(NPM_CACHE) $(NPM_PACKAGES)
	@cp test/exports/parse.mjs $(NPM_CACHE)
	@EXPORT_PARSER=$(NPM_CACHE)/parse.mjs test/server test/harness/run keys_export
