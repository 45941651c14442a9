"""Python values as the C API takes them. ctypes checks little, so what it would garble stops here."""

import json
import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ._descriptors import with_plain_descriptors
from ._errors import invalid, refuse
from ._numbers import finite_array, finite_number, is_time

FilePath = str | os.PathLike[str]


def read_file(field: str, path: FilePath) -> bytes:
    try:
        return Path(path).read_bytes()
    except (OSError, TypeError, ValueError) as error:
        raise invalid(
            "invalid_value", field, f"{field} is {path!r}, but must be a readable file ({error})"
        ) from None


def read_json_text(field: str, path: FilePath) -> str:
    """A JSON file's text, in whichever encoding an editor saved it."""
    content = read_file(field, path)
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    if "\0" in text:
        raise refuse(field, os.fspath(path), "a text file")
    return text


def space_json(space: Mapping[str, Any] | FilePath) -> bytes:
    if isinstance(space, Mapping):
        return to_json("space", with_plain_descriptors(space))
    if isinstance(space, str | os.PathLike):
        return read_json_text("space", space).encode()
    raise refuse("space", space, "a dict or the path of a space file")


def path_bytes(field: str, path: FilePath) -> bytes:
    if not isinstance(path, str | os.PathLike) or b"\0" in os.fsencode(path):
        raise refuse(field, path, "a path")
    return os.fsencode(path)


def text_bytes(field: str, text: object) -> bytes:
    """Free text as a C string. What that cannot hold, a NUL or a lone surrogate, is written as an escape."""
    if not isinstance(text, str):
        raise refuse(field, text, "a string")
    return text.replace("\0", r"\x00").encode(errors="backslashreplace")


def flat_params(field: str, params: Any) -> dict[str, Any]:
    """One setting of every parameter, from a dict or a pandas row, with arrays flattened."""
    if not hasattr(params, "items"):
        raise refuse(field, params, "a dict of parameter values")
    return {
        name: finite_array(f"{field}.{name}", value).ravel().tolist() if _is_array(value) else value
        for name, value in params.items()
    }


def to_json(field: str, value: object) -> bytes:
    try:
        return json.dumps(value, allow_nan=False).encode()
    except (TypeError, ValueError):
        return json.dumps(_plain(field, value)).encode()


def _is_array(value: object) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0


def _plain(field: str, value: Any) -> Any:
    """`value` in JSON's own types. An error names the place that has none."""
    if is_time(value):
        raise refuse(field, value, "a number, not a date or a duration")
    if isinstance(value, np.ma.MaskedArray) and np.ma.is_masked(value):
        raise refuse(field, value, "a known value, with nothing masked")
    if isinstance(value, np.floating):
        return finite_number(field, value)
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(f"{field}.{key}", item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_plain(f"{field}[{i}]", item) for i, item in enumerate(value)]
    if isinstance(value, float) and not math.isfinite(value):
        raise refuse(field, value, "finite")
    if value is None or isinstance(value, str | int | float):
        return value
    raise refuse(field, value, "a number, a string, a list or a dict")
