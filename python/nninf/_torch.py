"""A PyTorch model as a network. Nothing here imports torch until it is called."""

import difflib
import logging
from collections.abc import Sequence
from typing import Any, Literal

from ._errors import InvalidInputError, refuse
from ._external import ExternalNetwork
from ._numbers import whole_number
from ._torch_import import imported
from ._torch_layers import Activations, WeightGradients, chosen_layers

_FEATURES = {"activations": Activations, "gradients": WeightGradients}


def from_torch(
    sequential: Any,
    input_shape: Sequence[int] | None = None,
    head: bool | None = None,
    *,
    layers: Sequence[str] | None = None,
    features: Literal["activations", "gradients"] | None = None,
    size: int = 2048,
    progress: bool = True,
) -> Any:
    """Any `torch.nn.Module` as an `ExternalNetwork` or a `Network`, to pass as `Optimizer(..., network=)`.

    `input_shape` is that of one input, without the batch. By default the space gives it.

    The module runs where it lives. `layers` are names from its `named_modules()`; without them some are
    picked, and named in the logger "nninf". Each gives a group of at most `size` `features`: its
    activations, or the gradients by its weights.

    Without `layers` and `features`, a `torch.nn.Sequential` of simple layers is copied instead, so that a
    study can store it. `head` insists on that, and says whether a new layer with one output replaces the last
    `Linear` (or follows the last layer, if that is no `Linear`). By default it replaces a last `Linear` that
    has several outputs. A layer whose parameters do not require gradients stays frozen.
    """
    import torch

    shape = None
    if input_shape is not None:
        shape = [whole_number("input_shape", length, least=1) for length in input_shape]
    if not isinstance(sequential, torch.nn.Module):
        raise refuse("the model's type", type(sequential).__name__, "a torch.nn.Module")
    size = whole_number("size", size, least=1)
    if features not in (None, *_FEATURES):
        raise refuse("features", features, " or ".join(map(repr, _FEATURES)))
    why = ""
    if layers is None and features is None:
        try:
            return imported(sequential, shape, head)
        except InvalidInputError as error:
            if head is not None:
                raise
            if isinstance(sequential, torch.nn.Sequential):
                why = f", since it cannot be copied: {error}"
    if head is not None:
        raise refuse("head", head, "left out beside `layers` or `features`")

    names = _checked_layers(sequential, chosen_layers(sequential) if layers is None else layers, features)
    if layers is None:
        logging.getLogger("nninf").warning("the network runs in PyTorch, with layers=%s%s", names, why)
    source = _FEATURES[features or "activations"](sequential, names, size, shape)
    return ExternalNetwork(source.features, source.gradients, progress)


def _checked_layers(module: Any, layers: Sequence[str], features: str | None) -> list[str]:
    if isinstance(layers, str) or not isinstance(layers, Sequence) or not layers:
        raise refuse("layers", layers, "a list of names from the module's named_modules()")
    known = dict(module.named_modules(remove_duplicate=False))
    for i, name in enumerate(layers):
        if not isinstance(name, str) or name not in known:
            near = difflib.get_close_matches(str(name), known, cutoff=0)
            raise refuse(f"layers[{i}]", name, f"a name from the module's named_modules(), such as {near}")
        if name in layers[:i]:
            raise refuse(f"layers[{i}]", name, "named only once")
        if features == "gradients" and next(known[name].parameters(), None) is None:
            raise refuse(f"layers[{i}]", name, "a layer with weights, to take gradients by")
    return [name for name in known if name in layers]
