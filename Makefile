PROGRAMS := nanoc cminus bitsc toyc polyc gram

.PHONY: all
all:
	cargo build --release --locked
	@for program in $(PROGRAMS); do cp -f target/release/$$program .; done
