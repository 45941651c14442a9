#!/usr/bin/env python3
"""scripts/dist.py [PRESET...]: a wheel and an archive for each platform, in build/dist.

By default those are all that this machine can build. The wheel's binaries are the archive's.
"""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parent.parent
DIST = ROOT / "build/dist"


@dataclass(frozen=True)
class Platform:
    name: str
    wheel_tag: str
    setup: tuple[str, ...]


PLATFORMS = {
    "portable": Platform("linux-x86_64", "manylinux_2_34_x86_64", ("build",)),
    "aarch64": Platform("linux-aarch64", "manylinux_2_34_aarch64", ("build", "aarch64")),
    "windows": Platform("windows-x86_64", "win_amd64", ("build", "windows")),
    "macos": Platform("macos-arm64", "macosx_14_0_arm64", ("macos", "conda:libraries")),
}


def run(*command: str | Path) -> None:
    subprocess.run(command, cwd=ROOT, check=True)


def install(preset: str, prefix: Path) -> None:
    build = ROOT / "build" / preset
    run("cmake", "--preset", preset, "--log-level=WARNING")
    run("cmake", "--build", build, "--target", "nninf_c", "nninf_cli")
    run("cmake", "--install", build, "--prefix", prefix, "--component", "runtime", "--strip")


def make_wheel(prefix: Path, tag: str, scratch: Path) -> Path:
    native = scratch / "native"
    native.mkdir()
    for file in [*prefix.glob("bin/*"), *prefix.glob("lib/lib*")]:
        if not re.fullmatch(r"libnninf(\.so\.\d+|\.\d+\.dylib)", file.name):  # a wheel holds no links
            shutil.copy(file, native)
    shutil.copy(prefix / "share/doc/nninf/THIRD_PARTY_NOTICES.txt", scratch)
    pip = [sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", str(scratch)]
    run(*pip, f"--config-settings=cmake.define.NNINF_PREBUILT={scratch}", ROOT)
    [wheel] = scratch.glob("*.whl")
    run(sys.executable, "-m", "wheel", "tags", "--remove", "--platform-tag", tag, wheel)
    [wheel] = scratch.glob("*.whl")
    if tag.startswith("manylinux"):
        require_glibc_of(tag, wheel)
    return Path(shutil.copy(wheel, DIST))


def require_glibc_of(tag: str, wheel: Path) -> None:
    verdict = subprocess.check_output([sys.executable, "-m", "auditwheel", "show", wheel], text=True)
    needed = re.search(r'"manylinux_2_(\d+)_', verdict)
    if not needed or int(needed[1]) > int(tag.split("_")[2]):
        sys.exit(f"{wheel.name} needs more than its tag allows:\n{verdict}")


def package(preset: str, version: str) -> None:
    platform = PLATFORMS[preset]
    name = f"nninf-{version}-{platform.name}"
    run("scripts/setup", *platform.setup, "python:wheel")
    with TemporaryDirectory() as folder:
        scratch = Path(folder)
        install(preset, scratch / name)
        print(shutil.make_archive(str(DIST / name), "zip" if preset == "windows" else "gztar", scratch, name))
        print(make_wheel(scratch / name, platform.wheel_tag, scratch))


def main() -> None:
    presets = sys.argv[1:] or (["macos"] if sys.platform == "darwin" else ["portable", "aarch64", "windows"])
    if unknown := set(presets) - PLATFORMS.keys():
        sys.exit(f"the preset is {unknown.pop()!r}, but must be one of {', '.join(PLATFORMS)}")
    [version] = re.findall(r"\n  VERSION ([\d.]+)", (ROOT / "CMakeLists.txt").read_text("utf-8"))
    os.environ["NNINF_CONDA_PREFIX"] = str(ROOT / "build/platforms/libraries")
    DIST.mkdir(parents=True, exist_ok=True)
    for preset in presets:
        package(preset, version)


if __name__ == "__main__":
    main()
