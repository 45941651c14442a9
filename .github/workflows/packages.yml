name: packages

on:
  push:
    branches: [main]
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  linux-and-windows:
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 60
    steps:
      - run: apt-get update && apt-get install --yes --no-install-recommends ca-certificates git make python3
      - uses: actions/checkout@v6
      - run: make dist
      - uses: actions/upload-artifact@v6
        with:
          name: dist-linux-and-windows
          path: build/dist

  windows:
    needs: linux-and-windows
    runs-on: windows-latest
    timeout-minutes: 30
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v6
      - uses: actions/download-artifact@v7
        with:
          name: dist-linux-and-windows
          path: dist
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: pip install dist/*-win_amd64.whl pytest
      - run: pytest -o pythonpath= tests/platforms
      - name: The wrapper, with MSVC
        run: |
          7z x dist/*.zip && mv nninf-*-windows-x86_64 prefix
          cmake -S tests/packages/wrapper -B user -DCMAKE_PREFIX_PATH="$PWD/prefix"
          cmake --build user --config Release
          PATH="$PWD/prefix/bin:$PATH" user/Release/user.exe

  macos:
    runs-on: macos-15
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: |
          brew install bash llvm micromamba ninja
          llvm=$(brew --prefix llvm)
          echo "CC=$llvm/bin/clang" >>"$GITHUB_ENV"
          echo "CXX=$llvm/bin/clang++" >>"$GITHUB_ENV"
          echo "$PWD/build/venv/bin" >>"$GITHUB_PATH"
      - run: scripts/setup python:wheel && scripts/dist.py
      - run: cmake --build build/macos --target tests && ctest --test-dir build/macos --output-on-failure
      - run: pip install build/dist/*.whl pytest && pytest -o pythonpath= tests/platforms
      - uses: actions/upload-artifact@v6
        with:
          name: dist-macos
          path: build/dist

  release:
    if: github.ref_type == 'tag'
    needs: [windows, macos]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          pattern: dist-*
          merge-multiple: true
          path: dist
      - run: gh release create "$GITHUB_REF_NAME" dist/* --repo "$GITHUB_REPOSITORY" --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
