# Each test/fuzz/NAME.c is a libFuzzer target; shim/fuzz.h says what it
# defines.  It may have first inputs in seeds/NAME/ and tokens in NAME.dict.

FUZZ_SECONDS ?= 5
FUZZ_SEED ?= 1
FUZZ_CC ?= clang

FUZZ_DIR = build/fuzz
FUZZ_ALL = $(basename $(notdir $(wildcard test/fuzz/*.c)))
FUZZ_NAMES = $(or $(ONLY),$(FUZZ_ALL))
FUZZ_SOURCES = $(wildcard src/signature/*.c src/forest/*.c src/rank/*.c src/file/*.c src/profile/*.c src/format/*.c src/format/*/*.c) \
	test/fuzz/shim/tables.c
FUZZ_OBJECTS = $(FUZZ_SOURCES:%.c=$(FUZZ_DIR)/%.o)
FUZZ_FLAGS = -g -O1 -fno-omit-frame-pointer -fno-strict-aliasing -fwrapv \
	-fsanitize=address,undefined -fno-sanitize-recover=all -ffunction-sections

.PHONY: fuzz fuzz-programs

fuzz: needs-fuzz ## fuzz each parser under the sanitizers (FUZZ_SECONDS=, FUZZ_SEED=, ONLY='name name')
	@$(MAKE) --no-print-directory fuzz-programs
	@test/fuzz/run $(FUZZ_DIR) $(FUZZ_SECONDS) $(FUZZ_SEED) $(FUZZ_NAMES)

fuzz-programs: $(FUZZ_NAMES:%=$(FUZZ_DIR)/bin/%)
	@:

$(FUZZ_DIR)/%.o: %.c test/fuzz/fuzz.mk
	@mkdir -p $(@D)
	@$(FUZZ_CC) $(FUZZ_FLAGS) -fsanitize=fuzzer-no-link -D_GNU_SOURCE -DUSE_ASSERT_CHECKING \
		-DFUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION \
		-Isrc -isystem "$$($(PG_CONFIG) --includedir-server)" -MMD -MP -c -o $@ $<
-include $(wildcard $(FUZZ_DIR)/*/*/*.d $(FUZZ_DIR)/*/*/*/*.d)

# From an archive, a target takes only the files that it uses, and none whose
# functions it defines itself.
$(FUZZ_DIR)/sources.a: $(FUZZ_OBJECTS)
	@rm -f $@ && ar qcs $@ $^

$(FUZZ_ALL:%=$(FUZZ_DIR)/bin/%): $(FUZZ_DIR)/bin/%: $(FUZZ_DIR)/test/fuzz/%.o \
		$(FUZZ_DIR)/test/fuzz/shim/server.o $(FUZZ_DIR)/test/fuzz/shim/files.o $(FUZZ_DIR)/sources.a
	@mkdir -p $(@D)
	@$(FUZZ_CC) $(FUZZ_FLAGS) -fsanitize=fuzzer -Wl,--gc-sections,-z,start-stop-gc -o $@ $^ \
		-L"$$($(PG_CONFIG) --pkglibdir)" -lpgcommon -lpgport $(filter -l%,$(SHLIB_LINK))
