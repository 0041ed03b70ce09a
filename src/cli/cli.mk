# The lshensemble command.  The Makefile includes this after PGXS.

CLI = lshensemble
CLI_OBJS := $(patsubst %.c,%.o,$(call find,src/cli/*.c src/cli/*/*.c))
STORE_SQL_OBJ := $(patsubst %.sql,%_sql.o,$(call find,src/cli/store/*.sql))
SERVER_VIEW = build/server
EXTRA_CLEAN += $(CLI) $(CLI_OBJS) $(CLI_OBJS:.o=.d) $(STORE_SQL_OBJ)

include $(TOP)src/cli/page/page.mk

CLI_CPPFLAGS = -I$(TOP)src $(CPPFLAGS) -isystem $(includedir) -DEXTENSION_VERSION='"$(EXTVERSION)"' \
	-DSERVER_MAJOR='"$(MAJORVERSION)"' -DSERVER_BINDIR='"$(bindir)"' -DSERVER_VIEW='"$(SERVER_VIEW)"'

# A header that COPT forces on each file is the server's, and not for a client.
CLI_CFLAGS = $(filter-out -include %.h,$(CFLAGS))

all: $(CLI) $(SERVER_VIEW)$(bindir)/postgres

$(CLI_OBJS): %.o: %.c $(TOP)Makefile $(TOP)src/cli/cli.mk $(TOP)$(EXTENSION).control
	@mkdir -p $(@D)
	$(CC) $(CLI_CFLAGS) $(CLI_CPPFLAGS) -MMD -MP -c -o $@ $<
-include $(CLI_OBJS:.o=.d)

$(PAGE_OBJS): override CFLAGS := $(CLI_CFLAGS)

$(STORE_SQL_OBJ): src/cli/store/%_sql.o: $(TOP)src/cli/store/%.sql
	@mkdir -p $(@D)
	{ echo 'extern const char $*_sql[]; const char $*_sql[] = {' && \
		od -A n -v -t o1 $< | sed "s/[0-7]\{3\}/'\\\\&',/g" && echo '0};'; } | $(CC) $(CLI_CFLAGS) -x c -c -o $@ -

# A cross-compiler need not have the libraries that libpq uses in turn.
$(CLI): $(CLI_OBJS) $(PAGE_OBJS) $(STORE_SQL_OBJ)
	$(CC) $(CLI_CFLAGS) -o $@ $^ $(LDFLAGS) $(LDFLAGS_EX) -L$(libdir) -lpq -Wl,--allow-shlib-undefined

# Links to the server's files and to the extension's, by which the command runs
# before anything is installed: see src/cli/store/programs.c.
$(SERVER_VIEW)$(bindir)/postgres: $(wildcard $(pkglibdir) $(datadir) $(datadir)/extension) $(TOP)src/cli/cli.mk
	@rm -rf $(SERVER_VIEW)
	@mkdir -p $(@D) $(SERVER_VIEW)$(pkglibdir) $(SERVER_VIEW)$(datadir)/extension
	@ln -s $(filter-out $(datadir)/extension,$(wildcard $(datadir)/*)) $(SERVER_VIEW)$(datadir)
	@$(foreach folder,$(pkglibdir) $(datadir)/extension, \
		find $(folder)/ -mindepth 1 -maxdepth 1 ! -name '$(EXTENSION)*' -exec ln -s -t $(SERVER_VIEW)$(folder) {} + &&) true
	@ln -sr $(shlib) $(SERVER_VIEW)$(pkglibdir)
	@ln -sr $(DATA_built) $(addprefix $(TOP),$(EXTENSION).control $(UPGRADE_SCRIPTS)) $(SERVER_VIEW)$(datadir)/extension
	@touch $@ && chmod +x $@

.PHONY: install-cli uninstall-cli say-where
install: say-where
uninstall: uninstall-cli

install-cli: $(CLI)
	$(MKDIR_P) '$(DESTDIR)$(bindir)' '$(DESTDIR)$(mandir)/man1'
	$(INSTALL_PROGRAM) $(CLI) '$(DESTDIR)$(bindir)/$(CLI)'
	$(INSTALL_DATA) $(TOP)src/cli/$(CLI).1 '$(DESTDIR)$(mandir)/man1/$(CLI).1'

# The recipe that PGXS has for "install" runs last.  It is silent, so that this is the last line.
.SILENT: install
say-where: all installdirs install-lib install-cli
	@echo 'The command is $(DESTDIR)$(bindir)/$(CLI). If your shell does not find it, add its directory to PATH.'

uninstall-cli:
	rm -f '$(DESTDIR)$(bindir)/$(CLI)' '$(DESTDIR)$(mandir)/man1/$(CLI).1'
