PROGRAMS := nanoc cminus bitsc toyc polyc gram
PREFIX ?= /usr/local
PYTHON ?= python3
# The Cargo whose Rust has the target wasm32-unknown-unknown.
WASM_CARGO ?= cargo
BUILDS := $(or $(CARGO_TARGET_DIR),target)
BUILT := $(BUILDS)/release
EXE := $(if $(filter Windows_NT,$(OS)),.exe)
ROOT = $(DESTDIR)$(PREFIX)
# The stand-ins have a folder of their own, so that an installed flex or bison stays as it is.
STANDINS = $(ROOT)/lib/gramkit

.PHONY: all test test-peers test-browser test-editor playground extension fuzz bench dist install clean

# The six programs, in this folder.
all:
	cargo build --release --locked
	@for program in $(PROGRAMS); do cp -f "$(BUILT)/$$program$(EXE)" . || exit; done

# Needs only Rust, make and cc.
test:
	cargo test --locked --no-fail-fast

# Needs flex, flex-doc, bison, gcc, g++, clang with its sanitizers, and tcc.
test-peers:
	cargo test --locked --test peers

# Needs chromium, on PATH or in $CHROMIUM, and all that the playground needs.
test-browser: playground
	cargo build --locked
	GRAMKIT_BIN="$(BUILDS)/debug" node --test --test-concurrency=1 --test-reporter=spec web/tests/*.test.js

# Needs Neovim 0.7 or later.
test-editor:
	cargo test --locked --test editor

# dist/playground.html. Needs Node.js 20, npm, and `rustup target add wasm32-unknown-unknown`.
playground: web/node_modules/.package-lock.json
	cp -f Cargo.lock web/engine/
	$(WASM_CARGO) build --release --manifest-path web/engine/Cargo.toml --target wasm32-unknown-unknown \
	    --target-dir "$(BUILDS)/playground"
	node web/build.js "$(BUILDS)/playground/wasm32-unknown-unknown/release/gramkit_engine.wasm" dist/playground.html

web/node_modules/.package-lock.json: web/package-lock.json
	cd web && npm ci --ignore-scripts

# editors/vscode/gramkit.vsix. Needs Node.js 20 and npm.
extension:
	cd editors/vscode && npm install && npm run package

# Five minutes of processor time for each reader, and about as much for generated C and for generated Rust.
fuzz:
	GRAMKIT_FUZZ_SECONDS=300 cargo test --locked --test fuzz -- --nocapture
	SEEDS=1000..1350 cargo test --locked --test peers built_
	GRAMKIT_TWINS=300 cargo test --locked --test generator -- twins descent

# Needs Python 3.10, flex, bison, re2c, tcc and gcc, and for one section `make playground` and chromium.
# `make bench SECTIONS="scan parse"` runs a part.
bench: all
	$(PYTHON) benches/run.py $(SECTIONS)

# An archive and a wheel in dist/. Needs Python 3.9 and maturin. `TARGET=` names the Rust target of another host.
dist:
	$(PYTHON) .ci/dist $(TARGET)

install: all
	mkdir -p "$(ROOT)/bin" "$(ROOT)/share/man/man1" "$(ROOT)/share/bash-completion/completions" \
	    "$(ROOT)/share/zsh/site-functions" "$(ROOT)/share/fish/vendor_completions.d"
	@set -e; for program in $(PROGRAMS); do \
	    echo "installing $$program"; \
	    install -m 755 $$program$(EXE) "$(ROOT)/bin/"; \
	    ./$$program --manual > "$(ROOT)/share/man/man1/$$program.1"; \
	    ./$$program --completions bash > "$(ROOT)/share/bash-completion/completions/$$program"; \
	    ./$$program --completions zsh > "$(ROOT)/share/zsh/site-functions/_$$program"; \
	    ./$$program --completions fish > "$(ROOT)/share/fish/vendor_completions.d/$$program.fish"; \
	done
	rm -rf "$(STANDINS)"
	./gram with --into "$(STANDINS)"
	@set -e; for tool in "$(STANDINS)"/bin/*; do ln -sf ../../../bin/gram$(EXE) "$$tool"; done

clean:
	cargo clean
	rm -rf $(addsuffix $(EXE),$(PROGRAMS)) dist web/node_modules
