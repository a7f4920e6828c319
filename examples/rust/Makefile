# Four programs whose scanners and parsers have Rust actions. docs/rust.md shows each at work.
GRAM ?= gram
PROGRAMS := typedefs indentation tokens prompt

all: $(PROGRAMS)

.SECONDEXPANSION:
%: %.rs %.l $$(wildcard $$*.y)
	$(GRAM) build $(filter-out $<,$^) -o $@_parser.rs
	rustc --edition 2024 -D warnings $< -o $@

clean:
	rm -f $(PROGRAMS) *_parser.rs

.PHONY: all clean
# make's own rules would take these files for C.
MAKEFLAGS += --no-builtin-rules
