"""The C API of nninf.h, through ctypes."""

import ctypes
import json
import os
import sys
import threading
from ctypes import POINTER, c_char_p, c_double, c_int, c_size_t, c_void_p
from functools import cache
from pathlib import Path
from typing import Any

from ._errors import Diagnostic, Error, ExhaustedError, InvalidInputError, StorageError, made_from

NATIVE_FOLDER = Path(__file__).parent / "_native"
LIBRARY_NAME = {"win32": "nninf.dll", "darwin": "libnninf.dylib"}.get(sys.platform, "libnninf.so")


class Batch(ctypes.Structure):
    _fields_ = (("rows", c_size_t), ("columns", c_size_t), ("values", POINTER(c_double)))


Features = ctypes.CFUNCTYPE(None, POINTER(Batch), c_void_p, c_void_p)
Gradients = ctypes.CFUNCTYPE(None, POINTER(Batch), POINTER(Batch), c_size_t, c_void_p, c_void_p)
Subscriber = ctypes.CFUNCTYPE(None, c_char_p, c_void_p)
Asker = ctypes.CFUNCTYPE(c_int, c_double, POINTER(c_size_t), c_void_p)
Poll = ctypes.CFUNCTYPE(c_int, c_void_p)
Progress = ctypes.CFUNCTYPE(None, c_size_t, c_size_t, c_void_p)
_Output = POINTER(c_void_p)

# The argument types of the functions that return an error.
_FALLIBLE: dict[str, list[Any]] = {
    "create": [c_char_p, c_char_p, _Output],
    "open_study": [c_char_p, c_char_p, c_char_p, _Output],
    "load": [c_char_p, c_size_t, _Output],
    "save": [c_void_p, _Output],
    "keep_pending": [c_void_p],
    "check_space": [c_char_p, _Output],
    "descriptors_json": [c_void_p, c_size_t, c_size_t, _Output],
    "float_descriptors_json": [c_void_p, c_size_t, c_size_t, _Output],
    "network_json": [c_char_p, c_char_p, c_size_t, _Output],
    "use_network": [c_void_p, Features, Gradients, c_void_p, c_int],
    "change_space": [c_void_p, c_char_p, c_char_p],
    "ask_fixed_json": [c_void_p, c_size_t, c_char_p, c_char_p, _Output],
    "ask_within_json": [c_void_p, c_size_t, c_double, c_char_p, c_char_p, _Output],
    "spent_json": [c_void_p, _Output],
    "cost_json": [c_void_p, c_char_p, _Output],
    "sources_json": [c_void_p, c_char_p, _Output],
    "tell": [c_void_p, c_size_t, c_double, c_double],
    "tell_json": [c_void_p, c_size_t, c_char_p, c_char_p],
    "prefer_json": [c_void_p, c_size_t, c_char_p],
    "comparisons_json": [c_void_p, _Output],
    "trust_region_json": [c_void_p, _Output],
    "fail": [c_void_p, c_size_t],
    "fail_because": [c_void_p, c_size_t, c_char_p],
    "cancel": [c_void_p, c_size_t],
    "retract": [c_void_p, c_size_t],
    "add_json": [c_void_p, c_char_p, _Output],
    "add_csv": [c_void_p, c_char_p, c_size_t, POINTER(c_size_t)],
    "sheet_as_csv": [c_char_p, c_size_t, c_char_p, _Output],
    "draft_space": [c_char_p, c_size_t, c_char_p, _Output],
    "space_json": [c_void_p, _Output],
    "options_json": [c_void_p, _Output],
    "trials_json": [c_void_p, _Output],
    "trials_csv": [c_void_p, _Output],
    "pending_json": [c_void_p, _Output],
    "best_json": [c_void_p, _Output],
    "pareto_json": [c_void_p, _Output],
    "trusted_pareto_json": [c_void_p, _Output],
    "has_reached_json": [c_void_p, c_double, c_char_p, _Output],
    "recommend_json": [c_void_p, c_char_p, c_char_p, _Output],
    "chance_of_gain_json": [c_void_p, c_double, c_size_t, c_char_p, c_char_p, c_char_p, _Output],
    "can_stop_json": [c_void_p, c_double, c_double, c_char_p, _Output],
    "nearest_to_feasible_json": [c_void_p, _Output],
    "take_diagnostics_json": [c_void_p, _Output],
    "predict_outcome_json": [c_void_p, c_char_p, c_char_p, c_int, _Output],
    "intervals_outcome_json": [c_void_p, c_char_p, c_char_p, c_int, _Output],
    "acquisition_json": [c_void_p, c_char_p, _Output],
    "explain_outcome_json": [c_void_p, c_char_p, c_char_p, _Output],
    "leave_one_out_outcome_json": [c_void_p, c_char_p, _Output],
    "suspects_json": [c_void_p, _Output],
    "importance_outcome_json": [c_void_p, c_char_p, _Output],
    "report_for_html": [c_void_p, c_char_p, c_double, c_double, _Output],
    "subscribe": [c_void_p, Subscriber, c_void_p, _Output],
    "follow": [c_void_p, c_void_p, c_void_p, _Output, _Output],
    "feed_next_json": [c_void_p, c_double, _Output],
    "stop_create": [Poll, c_void_p, _Output],
    "until": [c_void_p, c_void_p, Progress, c_void_p, _Output],
    "run_create": [c_void_p, c_char_p, _Output],
    "run_resume": [c_void_p, c_size_t],
    "run_next_json": [c_void_p, Asker, c_void_p, _Output],
    "run_release": [c_void_p, c_size_t],
    "run_finish": [c_void_p, c_int],
}
# The result types of the functions that take one pointer and cannot fail.
_INFALLIBLE: dict[str, Any] = {
    "error_kind": c_int,
    "error_json": c_char_p,
    "error_free": None,
    "free": None,
    "destroy": None,
    "unsubscribe": None,
    "unfollow": None,
    "stop_request": None,
    "stop_free": None,
    "run_free": None,
}
_ERROR_KINDS: dict[int, type[Error]] = {1: InvalidInputError, 2: ExhaustedError, 3: StorageError}


@cache
def library() -> ctypes.CDLL:
    """The package's own, or the one that NNINF_LIBRARY names."""
    path = os.environ.get("NNINF_LIBRARY") or str(NATIVE_FOLDER / LIBRARY_NAME)
    try:
        loaded = ctypes.CDLL(path)
    except OSError as error:
        raise Error(
            f"cannot load nninf's library: {error}. Install the package with pip, or run `make build` "
            "and set NNINF_LIBRARY to build/native/lib/libnninf.so"
        ) from None
    signatures: dict[str, tuple[list[Any], Any]]
    signatures = {name: (arguments, c_void_p) for name, arguments in _FALLIBLE.items()}
    signatures |= {name: ([c_void_p], result) for name, result in _INFALLIBLE.items()}
    signatures["reply_add"] = ([c_void_p, c_void_p, c_size_t, c_size_t], None)
    signatures["reply_fail"] = ([c_void_p, c_char_p], None)
    for name, (arguments, result) in signatures.items():
        if (function := getattr(loaded, f"nninf_{name}", None)) is None:
            raise Error(f"{path} has no nninf_{name}, so it is older than this package. Build it again")
        function.argtypes, function.restype = arguments, result
    return loaded


def call(name: str, *arguments: Any) -> None:
    """Call nninf_<name>, and raise its error if it gives one."""
    api = library()
    if error := getattr(api, f"nninf_{name}")(*arguments):
        kind = _ERROR_KINDS.get(api.nninf_error_kind(error), Error)
        whole = json.loads(api.nninf_error_json(error))
        api.nninf_error_free(error)
        problems = [Diagnostic(**each) for each in whole.pop("problems", ())]
        raise made_from(kind, Diagnostic(**whole), *problems)


def call_for_pointer(name: str, *arguments: Any) -> c_void_p:
    """The same, for a function whose last argument receives a pointer."""
    output = c_void_p()
    call(name, *arguments, output)
    return output


def call_for_text(name: str, *arguments: Any) -> str:
    text = call_for_pointer(name, *arguments)
    try:
        return ctypes.string_at(text).decode(errors="replace")
    finally:
        library().nninf_free(text)


class Handle:
    """Owns an object of the library. `with handle as pointer` keeps it alive, even if a thread closes it."""

    def __init__(self, pointer: c_void_p, destroy: str = "destroy") -> None:
        self._pointer = pointer
        self._destroy = getattr(library(), f"nninf_{destroy}")
        self._lock = threading.RLock()
        self._users = 0
        self.closed = False

    def __enter__(self) -> c_void_p:
        with self._lock:
            if self.closed:
                raise InvalidInputError("the optimizer is closed")
            self._users += 1
        return self._pointer

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._users -= 1
            if self.closed:
                self.close()

    def close(self) -> None:
        with self._lock:
            self.closed = True
            if self._users == 0 and self._pointer:
                pointer, self._pointer = self._pointer, c_void_p()
                self._destroy(pointer)

    __del__ = close
