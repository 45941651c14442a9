# Thin layers over the CMake presets. Each target first installs what it lacks: see scripts/setup.
SHELL := /bin/bash
MAKEFLAGS += --no-print-directory
export PATH := $(CURDIR)/build/venv/bin:$(PATH)
# The native build compiles each folder as one unit, which halves its time from clean.
export NNINF_JOIN_UNITS ?= ON

# Python uses the checkout's package over the native build, so nothing is compiled twice.
PYTHON_ENV := PYTHONPATH='$(CURDIR)/python' NNINF_LIBRARY='$(CURDIR)/build/native/lib/libnninf.so' \
	NNINF_BINARY='$(CURDIR)/build/native/bin/nninf'

# $(call build,PRESET,TARGETS): one at a time for each preset.
build = @mkdir -p build && { flock 9 && \
	{ test build/$(1)/build.ninja -nt CMakePresets.json || cmake --preset $(1); } && \
	cmake --build --preset $(1) --target $(2); } 9>build/$(1).lock
# $(call side_by_side,TARGETS,TARGETS): keeps the cores busy while one side installs or waits.
side_by_side = @echo "In the background, with its output last: $(1)"; \
	$(MAKE) $(1) >build/background.log 2>&1 & trap 'trap - INT; kill 0' INT; $(MAKE) $(2); second=$$?; \
	wait $$!; first=$$?; grep -v '^\[[0-9]*/[0-9]*] ' build/background.log; exit $$((first || second))
# $(call setup_in_turn,GROUPS): for the two sides of `test`, which must not install at once.
setup_in_turn = @mkdir -p build && flock build/setup.lock scripts/setup $(1)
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

wheel: ## Build the manylinux wheel, in build/dist; ARGS are passed to pip
	@scripts/setup build python:wheel
	scripts/build-wheel build/dist . $(ARGS)

dist: ## Build a wheel and an archive for each platform that can be built here, in build/dist
	@scripts/setup python:wheel
	scripts/dist.py

site: ## Build the npm package in wasm/dist, and the browser demo in web/dist
	@scripts/setup build wasm npm
	$(call build,wasm,nninf_js)
	npm run build

web: site ## Build the browser demo, and serve it on loopback
	npm run serve

test: ## Run every test and linter
	@scripts/setup build sanitizers && mkdir -p build
	$(call side_by_side,test-native test-sanitize tidy check-windows,test-tools lint test-wasm site test-python test-web)

test-tools:
	$(call setup_in_turn,linters python:test wasm npm browser)

test-native: ## The C++ tests and the examples
	@scripts/setup build
	$(call build,native,all tests benchmarks)
	$(call run_tests,native)

test-sanitize: ## The C++ tests under AddressSanitizer and UndefinedBehaviorSanitizer
	@scripts/setup build sanitizers
	$(call build,sanitize,tests)
	$(call run_tests,sanitize)

test-threads: ## The tests of concurrent calls, under ThreadSanitizer; run it before each release
	@scripts/setup build sanitizers
	$(call build,threads,concurrency_test example_rig)
	cd build/threads && export TSAN_OPTIONS=halt_on_error=1 && bin/concurrency_test && bin/example_rig

test-wasm: ## The C++ tests under Node, and their agreement with native results
	@scripts/setup build wasm
	$(call build,wasm,all tests parity)
	$(call run_tests,wasm)
	$(call build,native,parity)
	build/native/bin/parity >build/native/parity.txt
	node build/wasm/bin/parity.js >build/wasm/parity.txt # a file: on exit, Node drops what a full pipe has not taken
	python3 scripts/compare_targets.py build/native/parity.txt build/wasm/parity.txt

test-python: build ## The Python package, the command line and the scripts
	@scripts/setup python:test
	$(call build,native,released)
	$(PYTHON_ENV) pytest

test-torch: build ## The tests against real PyTorch, which is several GB; run it before each release
	@scripts/setup python:test python:torch
	python -c 'import torch' # without it they would be skipped
	$(PYTHON_ENV) pytest python/tests/test_networks.py python/tests/test_torch_*.py

test-web: build site ## The npm package, and the demo in Chromium
	@scripts/setup browser
	npm run lint
	npm test

test-platforms: site ## Windows under Wine, ARM under qemu, and other compilers and libraries; ARGS are its steps
	@scripts/setup python:wheel
	scripts/test-platforms $(ARGS)

check-windows: ## Compile the platform layer for Windows
	$(call setup_in_turn,build mingw)
	@test build/windows-layer/build.ninja -nt CMakePresets.json || cmake --preset windows -B build/windows-layer \
		--log-level=WARNING -DNNINF_BUILD_TESTS=OFF -DNNINF_SCIPY_OPENBLAS= \
		-DCMAKE_DISABLE_FIND_PACKAGE_LAPACK=ON -DLAPACK_FOUND=ON -DCMAKE_COMPILE_WARNING_AS_ERROR=ON
	ninja -C build/windows-layer --quiet $(patsubst %,CMakeFiles/nninf.dir/%.obj,$(wildcard src/platform/*_windows.cpp))

test-packages: build site ## Install each package outside the checkout, and optimise with it
	@scripts/setup consumers python:wheel
	scripts/try-cpp-packages
	scripts/try-python-package
	npm run test:pack
	scripts/try-notices web/dist/notices.txt site

lint: ## The quick checks: format, import order, ruff, mypy and shellcheck
	@scripts/setup linters python:test
	git ls-files -z '*.cpp' '*.cppm' '*.hpp' '*.c' '*.h' | xargs -0 clang-format-19 --dry-run --Werror
	python3 scripts/check_imports.py
	git grep -lzE '^#!.*(/| )(ba)?sh$$' -- ':!*.md' | xargs -0 shellcheck
	ruff check
	ruff format --check
	mypy

tidy: ## clang-tidy on every C++ unit
	$(call setup_in_turn,build linters)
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
	rm -rf $(dir $(wildcard build/*/CMakeCache.txt)) build/{dist,studies} wasm/dist web/dist
