# Thin layers over the CMake presets. Each target first installs what it lacks: see scripts/setup.
SHELL := /bin/bash
MAKEFLAGS += --no-print-directory
export PATH := $(CURDIR)/build/venv/bin:$(PATH)

# Python uses the checkout's package over the native build, so nothing is compiled twice.
PYTHON_ENV := PYTHONPATH='$(CURDIR)/python' NNINF_LIBRARY='$(CURDIR)/build/native/lib/libnninf.so' \
	NNINF_BINARY='$(CURDIR)/build/native/bin/nninf'

# $(call build,PRESET,TARGETS)
build = @{ test build/$(1)/build.ninja -nt CMakePresets.json || cmake --preset $(1); } && \
	cmake --build --preset $(1) --target $(2)
run_tests = ctest --preset $(1) --parallel $$(nproc)

.PHONY: $(shell sed -n 's/^\([a-z-]*\):.*/\1/p' Makefile)
.NOTPARALLEL:

help: ## List the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile | expand -t 16

run: ## Build, and run an example optimisation
	@scripts/setup build
	$(call build,native,nninf_cli example_tour)
	build/native/bin/example_tour

build: ## Build the libraries and build/native/bin/nninf
	@scripts/setup build
	$(call build,native,all)

install: build ## Install under PREFIX, by default /usr/local
	cmake --install build/native $(if $(PREFIX),--prefix '$(PREFIX)')

site: ## Build the npm package in wasm/dist, and the browser demo in web/dist
	@scripts/setup build wasm npm
	$(call build,wasm,nninf_js)
	npm run build

web: site ## Build the browser demo, and serve it on loopback
	npm run serve

# The sanitizers have a build of their own, which keeps the cores busy while the rest installs or waits.
test: ## Run every test and linter
	@scripts/setup build sanitizers
	@echo "test-sanitize runs beside the rest, and reports last"; mkdir -p build; \
	$(MAKE) test-sanitize >build/sanitize.log 2>&1 & \
	$(MAKE) lint test-native test-python test-wasm test-web tidy; rest=$$?; \
	wait $$!; sanitized=$$?; grep -v '^\[[0-9]*/[0-9]*] ' build/sanitize.log; exit $$((rest || sanitized))

test-native: ## The C++ tests and the examples
	@scripts/setup build
	$(call build,native,all tests)
	$(call run_tests,native)

test-sanitize: ## The C++ tests under AddressSanitizer and UndefinedBehaviorSanitizer
	@scripts/setup build sanitizers
	$(call build,sanitize,tests)
	$(call run_tests,sanitize)

test-wasm: ## The C++ tests under Node, and their agreement with native results
	@scripts/setup build wasm
	$(call build,native,parity)
	$(call build,wasm,all tests parity)
	$(call run_tests,wasm)
	python3 scripts/compare_targets.py <(build/native/bin/parity) <(node build/wasm/bin/parity.js)

test-python: build ## The Python package, the command line and the scripts
	@scripts/setup python:test
	$(PYTHON_ENV) pytest

test-web: build site ## The npm package, and the demo in Chromium
	@scripts/setup browser
	npm run lint
	npm test

test-packages: build site ## Install each package outside the checkout, and optimise with it
	@scripts/setup consumers
	scripts/try-cpp-packages
	scripts/try-python-package
	npm run test:pack

lint: ## The quick checks: format, import order, ruff, mypy and shellcheck
	@scripts/setup linters python:test
	git ls-files -z '*.cpp' '*.cppm' '*.hpp' '*.c' '*.h' | xargs -0 clang-format-19 --dry-run --Werror
	python3 scripts/check_imports.py
	git grep -lzE '^#!.*(/| )(ba)?sh$$' -- ':!*.md' | xargs -0 shellcheck
	ruff check
	ruff format --check
	mypy

tidy: ## clang-tidy on every C++ unit
	@scripts/setup build wasm linters
	$(call build,native,all tests parity benchmarks fuzz_objects)
	$(call build,wasm,nninf)
	scripts/tidy.py

fuzz: ## Build the fuzzers, as build/fuzz/bin/fuzzer_*
	@scripts/setup build sanitizers
	$(call build,fuzz,fuzzers)

bench: build ## Run the benchmarks against other optimisers; ARGS are passed on
	@scripts/setup python:bench
	$(PYTHON_ENV) python -m bench $(ARGS)

reproduce: build ## Redraw the paper's figures; ARGS are passed on
	@scripts/setup python:reproduce
	$(PYTHON_ENV) python -m bench.reproduce $(ARGS)

clean: ## Remove what was built, and keep what was installed
	rm -rf build/{native,dev,sanitize,fuzz,wasm} wasm/dist web/dist
