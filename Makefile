# "make help" lists the targets.  docs/contributing.md explains them.

# The build also runs from other directories: make -f ../../Makefile.
TOP := $(dir $(firstword $(MAKEFILE_LIST)))
find = $(sort $(patsubst $(TOP)%,%,$(wildcard $(addprefix $(TOP),$1))))

EXTENSION = lshensemble
EXTVERSION := $(shell sed -n "s/^default_version = '\(.*\)'/\1/p" $(TOP)$(EXTENSION).control)

MODULE_big = $(EXTENSION)
OBJS := $(patsubst %.c,%.o,$(filter-out src/cli/%,$(call find,src/*.c src/*/*.c src/*/*/*.c src/*/*/*/*.c)))
PG_CPPFLAGS = -I$(TOP)src -isystem $(includedir)
SHLIB_LINK_INTERNAL = $(libpq)
SHLIB_LINK = -larchive -lcsv -lexpat -licui18n -licuuc -lsqlite3 -lutf8proc -lz -lm
override with_llvm = no

NEW_SCRIPT = $(EXTENSION)--$(EXTVERSION).sql
DATA_built = $(NEW_SCRIPT)
SCRIPT_PARTS := $(call find,sql/install/*.sql sql/install/*/*.sql)
UPGRADE_SCRIPTS := $(call find,sql/$(EXTENSION)--*--*.sql)

REGRESS := $(basename $(notdir $(filter-out $(UPGRADE_SCRIPTS),$(call find,sql/*.sql))))
REGRESS_OPTS = --load-extension=$(EXTENSION) --encoding=UTF8 --no-locale
ISOLATION := $(basename $(notdir $(call find,test/isolation/specs/*.spec)))
ISOLATION_OPTS = --load-extension=$(EXTENSION) --inputdir=$(TOP)test/isolation
EXTRA_CLEAN = build results $(OBJS:.o=.d)

# Debian's and Ubuntu's names; NN is PostgreSQL's major version.  A target
# that depends on needs-GROUP has PACKAGES_GROUP installed first.
PACKAGES_server = gcc libc6-dev libarchive-dev libcsv-dev libexpat1-dev libicu-dev libsqlite3-dev libxxhash-dev \
	libutf8proc-dev zlib1g-dev libpq-dev postgresql-NN postgresql-server-dev-NN
# The tests of upgrades build release 1.1, which needs uchardet.
PACKAGES_test = $(PACKAGES_server) libuchardet-dev git bzip2 xz-utils zstd perl libipc-run-perl postgresql-NN-pgtap graphviz libyaml-libyaml-perl \
	libspreadsheet-writeexcel-perl sqlite3 pgbouncer
PACKAGES_lint = $(PACKAGES_server) clang-format clang-tidy shellcheck libperl-critic-perl \
	flake8 mypy python3-numpy node-typescript eslint postgresql-NN-plpgsql-check
PACKAGES_bench = $(PACKAGES_server) git bzip2 xz-utils zstd python3-openpyxl postgresql-NN-hll \
	python3-psycopg2 python3-numpy python3-scipy python3-matplotlib python3-pil
PACKAGES_fuzz = $(PACKAGES_server) clang libclang-rt-dev
PACKAGES_deb = $(PACKAGES_server) build-essential dpkg-dev debhelper lintian
PACKAGES_asserts = $(PACKAGES_test) dpkg-dev bison flex pkg-config libreadline-dev
PACKAGES_page = $(PACKAGES_test) chromium chromium-driver
PACKAGES_dist = git unzip
PACKAGES_arm64 = $(PACKAGES_server) gcc-aarch64-linux-gnu libc6-dev-arm64-cross
PACKAGES_fresh = git debootstrap

# Where benchmarks find their corpora.  To PGXS, DATA means files to install.
DATA ?= ../shared/data
install uninstall: override DATA = $(UPGRADE_SCRIPTS)

# These reach the scripts through the environment alone, exactly as typed: a
# password may hold any character.
override DB := $(value DB)
override CSV := $(value CSV)
MAKEOVERRIDES := $(if $(DB)$(CSV),,$(MAKEOVERRIDES))
PG_CONFIG ?= pg_config
export DB CSV DATA PG_CONFIG

all: ## build the extension and the command (PG_CONFIG= picks the server, COPT= adds compiler flags)
install: ## install both with that server
installcheck: ## run the pg_regress and isolation tests on a running server that has it
clean: ## remove all that was built

# The targets that set up a fresh machine must work before PGXS is there.
PGXS := $(wildcard $(shell $(PG_CONFIG) --pgxs 2>/dev/null))
ifdef PGXS
include $(PGXS)

# Look for sources in the checkout, but never for another build's objects.
VPATH :=
vpath %.c $(TOP)
vpath %.control $(TOP)

# A binary distribution may name a compiler, and a warning, that only its
# build machine had.
ifeq ($(shell command -v $(firstword $(CC))),)
CC = cc
endif
ifneq ($(shell $(CC) -Werror -Wmissing-variable-declarations -E -x c /dev/null >/dev/null 2>&1 || echo no),)
override CFLAGS := $(filter-out -Wmissing-variable-declarations,$(CFLAGS))
endif

# Before version 16 every function is exported, and a call to one of ours could
# reach another library's of the same name.
ifeq ($(PORTNAME),linux)
SHLIB_LINK += -Wl,-Bsymbolic
endif

$(OBJS): %.o: %.c $(TOP)Makefile
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(CPPFLAGS) -MMD -MP -c -o $@ $<
-include $(OBJS:.o=.d)

include $(TOP)src/cli/cli.mk

# The directories are prerequisites so that removing a part counts as a change.
$(NEW_SCRIPT): $(addprefix $(TOP),$(SCRIPT_PARTS) $(sort $(dir $(SCRIPT_PARTS))))
	awk 'FNR == 1 && NR > 1 { print "" } { print }' $(filter %.sql,$^) >$@

.DELETE_ON_ERROR:
else
all install installcheck:
	$(error $(PG_CONFIG) finds no PostgreSQL to build for. Set PG_CONFIG, or run "make needs-server")
clean:
	rm -rf $(EXTRA_CLEAN)
endif

# The Python that sees the system's packages.
PYTHON = $(firstword $(wildcard /usr/bin/python3) python3)

.PHONY: demo test help

needs-%:
	@test/harness/packages $(or $(PACKAGES_$*),$(error there is no PACKAGES_$*))

# Not "all" as a prerequisite: PGXS may only just have been installed.
demo: needs-server ## show the command at work, or map DB=<connection string> or CSV=<folder>
	@$(MAKE) -s --no-print-directory -j "$$(nproc)" all
	@docs/demo/run ./lshensemble

test: needs-test ## run the tests on a throwaway server (ONLY='name name' picks some)
	@test/server test/harness/run $(ONLY)

help: ## list the targets
	@awk -F ':.*## ' '/^[a-z][a-z0-9-]*:.*## / { printf "%-18s %s\n", $$1, $$2 }' \
		$(filter $(TOP)Makefile Makefile test/%,$(MAKEFILE_LIST))

ifeq ($(TOP),./)
include $(wildcard test/*/*.mk)
endif
