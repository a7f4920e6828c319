# A formatter and a rename for a small language, from its two files alone. docs/trees.md explains them.
GRAM ?= gram
PROGRAMS := format rename

all: $(PROGRAMS)

tiny.rs: tiny.l tiny.y
	$(GRAM) build --tree $^ -o $@

$(PROGRAMS): %: %.rs tiny.rs
	rustc --edition 2024 -D warnings $< -o $@

clean:
	rm -f $(PROGRAMS) tiny.rs

.PHONY: all clean
# make's own rules would take these files for C.
MAKEFLAGS += --no-builtin-rules
