# The page's assets as C strings.  A program with page.o also links PAGE_OBJS.
PAGE_OBJS = src/cli/page/assets.o
PAGE_SOURCE = build/page_assets.inc
EXTRA_CLEAN += $(PAGE_OBJS) $(PAGE_SOURCE)

page_kinds = html css sql js
page_files = $(sort $(wildcard $(TOP)src/cli/page/*.$1))

# As characters, because C promises little of a long string.  A browser drops
# carriage returns before it compares a script with its hash.
page_string = echo 'const char page_$1[] = {' && \
	cat $(call page_files,$1) | tr -d '\r' | od -A n -v -t o1 | sed "s/[0-7]\{3\}/'\\\\&',/g" && \
	echo '0};'

$(PAGE_SOURCE): $(foreach kind,$(page_kinds),$(call page_files,$(kind))) $(TOP)src/cli/page/page.mk
	@mkdir -p $(@D)
	@{ echo '#include "cli/page/assets.h"' $(foreach kind,$(page_kinds),&& $(call page_string,$(kind))); } >$@

$(PAGE_OBJS): $(PAGE_SOURCE) $(TOP)src/cli/page/assets.h
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) -I$(TOP)src -x c -c -o $@ $(PAGE_SOURCE)
