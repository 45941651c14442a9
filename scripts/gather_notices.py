#!/usr/bin/env python3
"""Writes the licence notices of the third-party code in some of nninf's binaries.

Each notice is the file NAME.txt in the folder $NNINF_NOTICES_DIR, or else comes from the copyright file of
the installed Debian package, or from conda-forge's.
"""

import argparse
import json
import os
import re
import sys
from dataclasses import dataclass
from pathlib import Path

COMMON_LICENCE = re.compile(r"/usr/share/common-licenses/([\w.+-]*\w)")
CONDA_NAMES = {"boost": "libboost-headers", "json": "nlohmann_json", "xtensor_blas": "xtensor-blas"}
RULE = "=" * 78


@dataclass(frozen=True)
class Component:
    name: str
    title: str
    source: str
    # The Debian package that has the copyright file, as a pattern.
    package: str
    # How the paths of the parts that we compile start. Notices for "*" always apply.
    parts: tuple[str, ...] = ()


GITHUB = "https://github.com"
EVERYWHERE = [
    Component(
        "boost",
        "Boost",
        "https://www.boost.org",
        "libboost1.*-dev",
        ("libs/beast/*", "libs/crc/*", "libs/random/*"),
    ),
    Component(
        "fast_float", "fast_float", f"{GITHUB}/fastfloat/fast_float", "libfast-float-dev", ("include/",)
    ),
    Component("fmt", "fmt", f"{GITHUB}/fmtlib/fmt", "libfmt-dev", ("include/",)),
    Component("json", "nlohmann/json", f"{GITHUB}/nlohmann/json", "nlohmann-json3-dev", ("include/",)),
    Component("xtensor", "xtensor", f"{GITHUB}/xtensor-stack/xtensor", "libxtensor-dev", ("include/",)),
    Component("xtl", "xtl", f"{GITHUB}/xtensor-stack/xtl", "xtl-dev", ("include/",)),
]
NATIVE = [
    Component("lapack", "LAPACK", "https://www.netlib.org/lapack", "liblapack3", ("LAPACKE/", "SRC/")),
    Component("openblas", "OpenBLAS", f"{GITHUB}/xianyi/OpenBLAS", "libopenblas-pthread-dev", ("kernel/",)),
    Component(
        "xtensor_blas",
        "xtensor-blas, with FLENS",
        f"{GITHUB}/xtensor-stack/xtensor-blas",
        "libxtensor-blas-dev",
        ("include/",),
    ),
]
CLI11 = Component("cli11", "CLI11", f"{GITHUB}/CLIUtils/CLI11", "libcli11-dev", ("include/",))
WASM = [
    Component("eigen", "Eigen", "https://gitlab.com/libeigen/eigen", "libeigen3-dev", ("Eigen/src/Core/",)),
    Component(
        "emscripten",
        "Emscripten's runtime, with musl, dlmalloc, libc++, libc++abi, libunwind and compiler-rt",
        f"{GITHUB}/emscripten-core/emscripten",
        "emscripten",
        (
            "src/preamble.js",
            "system/lib/compiler-rt/",
            "system/lib/dlmalloc.c",
            "system/lib/libc/",
            "system/lib/libcxx",
            "system/lib/libunwind/",
        ),
    ),
]
MINGW = Component(
    "mingw",
    "MinGW-w64's runtime",
    "https://www.mingw-w64.org",
    "mingw-w64-common",
    ("mingw-w64-crt/", "mingw-w64-libraries/winpthreads/"),
)
BINARIES = {
    "library": EVERYWHERE + NATIVE,
    "command": [*EVERYWHERE, *NATIVE, CLI11],
    "wasm": EVERYWHERE + WASM,
}


class MissingNoticeError(Exception):
    pass


def paragraphs_of(copyright_file: str) -> list[dict[str, str]]:
    """The fields of each paragraph of a machine-readable Debian copyright file."""
    field = re.compile(r"^([\w-]+):[ \t]*(.*(?:\n[ \t].*)*)", re.M)
    return [dict(field.findall(paragraph)) for paragraph in re.split(r"\n\s*\n", copyright_file)]


def licence_text(name: str, paragraphs: list[dict[str, str]]) -> str:
    """The terms that a copyright file gives, anywhere, for the licence of this name."""
    for paragraph in paragraphs:
        title, _, text = paragraph.get("License", "").partition("\n")
        terms = text or paragraph.get("Reference")
        if terms and title.strip().lower() == name.lower():
            return f"License: {name}\n{terms}"
    raise MissingNoticeError(f"its copyright file lacks the terms of {name}")


def excerpt(copyright_file: str, parts: tuple[str, ...]) -> str:
    """The holders and the terms of these parts. A whole file can be megabytes, mostly about tests."""
    paragraphs = paragraphs_of(copyright_file)
    notices, licences = [], []
    for paragraph in paragraphs:
        if not any(path == "*" or path.startswith(parts) for path in paragraph.get("Files", "").split()):
            continue
        notices.append(f"Copyright: {paragraph['Copyright']}\nLicense: {paragraph['License']}")
        names, _, terms = paragraph["License"].partition("\n")
        for name in re.split(r",? +(?:and|or) +", names.strip()):
            # The text under "X with Y exception" is only the exception.
            if not terms or " with " in name:
                licences.append(name.partition(" with ")[0] if terms else name)
    if not notices:
        return copyright_file
    notices += [licence_text(name, paragraphs) for name in licences]
    return re.sub(r"^ \.$", "", "\n\n".join(dict.fromkeys(notices)), flags=re.M)


def conda_licences(component: Component) -> str:
    """From the package cache of the environment $NNINF_CONDA_PREFIX, if that has the component."""
    prefix = os.environ.get("NNINF_CONDA_PREFIX")
    name = CONDA_NAMES.get(component.name, component.name)
    records = sorted(Path(prefix, "conda-meta").glob(f"{name}-[0-9]*.json")) if prefix else []
    folders = [Path(json.loads(record.read_bytes())["extracted_package_dir"]) for record in records]
    files = sorted(file for folder in folders for file in folder.glob("info/licenses/**/*") if file.is_file())
    return "\n\n".join(file.read_text(encoding="utf-8") for file in files)


def notice_of(component: Component, share: Path) -> str:
    folder = os.environ.get("NNINF_NOTICES_DIR")
    if folder and (given := Path(folder, f"{component.name}.txt")).is_file():
        return given.read_text(encoding="utf-8")
    found = sorted(share.glob(f"doc/{component.package}/copyright"))
    if not found and (licences := conda_licences(component)):
        return licences
    if not found:
        raise MissingNoticeError(f"there is no {share}/doc/{component.package}/copyright")
    text = excerpt(found[-1].read_text(encoding="utf-8"), component.parts)
    # Debian keeps the longest licences in one place, which our users may not have.
    for name in sorted(set(COMMON_LICENCE.findall(text))):
        terms = share / "common-licenses" / name
        if not terms.is_file():
            raise MissingNoticeError(f"there is no {terms}")
        text += f"\n\nThe text of {name}:\n{terms.read_text(encoding='utf-8')}"
    return text


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", choices=BINARIES, help="the command holds all that the library does")
    parser.add_argument("output", type=Path)
    parser.add_argument("--share", type=Path, default=Path("/usr/share"), help="where Debian's doc folder is")
    parser.add_argument("--system", default="Linux", help="as CMake names it")
    parser.add_argument("--scipy-openblas", help="the folder of that package, if its library is shipped")
    arguments = parser.parse_args()

    sections = ["nninf contains the third-party software below, each under its own terms."]
    missing = []
    components = BINARIES[arguments.binary] + ([MINGW] if arguments.system == "Windows" else [])
    if arguments.scipy_openblas:
        components = [each for each in components if each.name not in ("lapack", "openblas")]
        [licence] = Path(arguments.scipy_openblas).parent.glob("*.dist-info/licenses/LICENSE.txt")
        title = f"OpenBLAS, with LAPACK and GCC's runtime\nSource code: {GITHUB}/MacPython/openblas-libs"
        sections.append(f"{RULE}\n{title}\n{RULE}\n\n{licence.read_text(encoding='utf-8')}")
    for component in components:
        try:
            notice = notice_of(component, arguments.share).strip()
        except MissingNoticeError as error:
            missing.append(f"  {component.name}.txt, for {component.title}: {error}")
        else:
            sections.append(f"{RULE}\n{component.title}\nSource code: {component.source}\n{RULE}\n\n{notice}")
    if missing:
        sys.exit(
            "nninf ships with the licence notices of the code that it contains, and these are missing:\n"
            + "\n".join(missing)
            + "\nInstall the Debian package named after doc/, or put each licence in a file of the name"
            " above, and set NNINF_NOTICES_DIR to their folder."
        )
    arguments.output.unlink(missing_ok=True)  # it may be root's, after `sudo make install`
    arguments.output.write_text("\n\n".join(sections) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
