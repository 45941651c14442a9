"""Checking that a list of layers computes what the model that it was copied from does.

The C API does not give a network's own output, so NumPy computes it here. The tests hold this and the
library to the same reference values.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ._errors import InvalidInputError

Array = NDArray[np.float64]
Layer = Mapping[str, Any]

_SCALES = (0.01, 1, 1, 30, 1000)  # the space, and so the inputs' units, is not known yet
_TOLERANCE = 1e-9  # of the terms that make up an output: both sides compute in doubles
_LONGEST_SIDE = 4096
_WINDOWED = ("conv2d", "max_pool2d", "avg_pool2d")
_ELEMENTWISE: dict[str, Callable[[Array], Array]] = {
    "identity": lambda x: x,
    "relu": lambda x: np.maximum(x, 0),
    "tanh": np.tanh,
    "sigmoid": lambda x: 1 / (1 + np.exp(-x)),
    "silu": lambda x: x / (1 + np.exp(-x)),
}


def check_agreement(
    layers: Mapping[str, Layer],
    shape: Sequence[int],
    model: Callable[[Array], list[Array]],
    tensors: Callable[[], Mapping[str, Array]],
) -> None:
    """`model` gives each layer's output and then its own. `tensors` gives the weights once it has run."""
    random = np.random.default_rng(0)
    inputs = np.stack([scale * random.standard_normal(shape) for scale in _SCALES])
    try:
        theirs = model(inputs)
    except Exception as error:
        raise InvalidInputError(
            f"the model raised {error!r} on float64 inputs of shape {tuple(shape)}, but must run on them "
            "to be compared with its copy; pass an input_shape that fits, or remove its hooks"
        ) from error
    if len(theirs) != len(layers) + 1:
        raise InvalidInputError(
            f"the model ran {len(theirs) - 1} layers, but must run each of its {len(layers)} once"
        )
    weights = tensors()
    magnitudes = {name: np.abs(tensor) for name, tensor in weights.items()}
    for (name, layer), output in zip(layers.items(), theirs, strict=False):
        ours, size = apply_layer(layer, weights, inputs), apply_layer(layer, magnitudes, np.abs(inputs))
        _compare(f"the output of layer {name}", output, ours, size)
        inputs = output  # so that rounding does not build up
    _compare("the model's output", theirs[-1], inputs, np.abs(inputs))


def apply_layer(layer: Layer, tensors: Mapping[str, Array], x: Array) -> Array:
    """The layer's outputs for a batch."""
    kind = layer["type"]
    if kind in _WINDOWED and x.ndim != 4:
        raise InvalidInputError(
            f"the input of {kind} has shape {x.shape[1:]}, but must be (channels, height, width); "
            "pass such an input_shape"
        )
    with np.errstate(all="ignore"):
        if kind in _ELEMENTWISE:
            return _ELEMENTWISE[kind](x)
        if kind == "flatten":
            return x.reshape(len(x), -1)
        if kind in ("max_pool2d", "avg_pool2d"):
            pool = np.max if kind == "max_pool2d" else np.mean
            return np.asarray(pool(_patches(layer, tensors, x), axis=(4, 5)))
        weight = tensors[f"{layer['name']}.weight"]
        bias = tensors.get(f"{layer['name']}.bias", np.zeros(len(weight)))
        if kind == "linear":
            return x @ weight.T + bias
        return np.moveaxis(
            np.tensordot(_patches(layer, tensors, x), weight, ((1, 4, 5), (1, 2, 3))) + bias, 3, 1
        )


def fitting_shape(layers: Sequence[Layer], tensors: Mapping[str, Array]) -> list[int]:
    """The shape of an input that the layers take: flat, or the squarest image that fits."""

    def inputs_of_first(kind: str) -> int | None:
        names = (layer["name"] for layer in layers if layer["type"] == kind)
        return next((tensors[f"{name}.weight"].shape[1] for name in names), None)

    features = inputs_of_first("linear")
    windowed = [layer for layer in layers if layer["type"] in _WINDOWED]
    if not windowed:
        return [features or 4]
    filters = [len(tensors[f"{layer['name']}.weight"]) for layer in windowed if layer["type"] == "conv2d"]
    channels = inputs_of_first("conv2d")
    heights, widths = (_sides(windowed, tensors, axis) for axis in (0, 1))
    for depth in filters[-1:] or range(1, (features or 1) + 1):  # pools alone take any number of channels
        area = features / depth if features else min(heights, default=0) * min(widths, default=0)
        fits = [(side, widths[area / out]) for out, side in heights.items() if area / out in widths]
        if fits:
            return [channels or depth, *min(fits, key=sum)]
    raise InvalidInputError(
        f"input_shape is None, but must be given: no image of up to {_LONGEST_SIDE} a side fits the layers"
    )


def _compare(what: str, theirs: Array, ours: Array, size: Array) -> None:
    if theirs.shape != ours.shape:
        found, wanted = f"has shape {theirs.shape[1:]}", f"{ours.shape[1:]}"
    else:
        with np.errstate(invalid="ignore"):  # weights that are not finite are for `Optimizer` to refuse
            differs = np.isfinite(ours) & ~(np.abs(theirs - ours) <= _TOLERANCE * size)
        if not differs.any():
            return
        found, wanted = f"holds {theirs[differs][0]:.12g}", f"{ours[differs][0]:.12g}"
    raise InvalidInputError(
        f"{what} {found} on a test input, but must match the imported network's {wanted}; "
        "remove any hook or replaced forward that changes it, or make that change a layer"
    )


def _window(layer: Layer, tensors: Mapping[str, Array], axis: int) -> tuple[int, int, int, int]:
    """Along one axis: the pixels that a window spans, and its stride, padding and dilation."""

    def along(setting: Any) -> int:
        return int(np.broadcast_to(setting, 2)[axis])

    size = tensors[f"{layer['name']}.weight"].shape[2:] if layer["type"] == "conv2d" else layer["kernel_size"]
    dilation = along(layer.get("dilation", 1))
    return dilation * (along(size) - 1) + 1, along(layer["stride"]), along(layer.get("padding", 0)), dilation


def _patches(layer: Layer, tensors: Mapping[str, Array], images: Array) -> Array:
    """Indexed by image, channel, the window's row and column, then the row and column within it."""
    spans, strides, pads, dilations = zip(*(_window(layer, tensors, axis) for axis in (0, 1)), strict=True)
    padded = np.pad(images, [(0, 0), (0, 0), *((pad, pad) for pad in pads)])
    windows = sliding_window_view(padded, spans, axis=(2, 3))
    return windows[:, :, :: strides[0], :: strides[1], :: dilations[0], :: dilations[1]]


def _sides(windowed: Sequence[Layer], tensors: Mapping[str, Array], axis: int) -> dict[float, int]:
    """For each length that the last layer can give along an axis, the shortest input that gives it."""
    inputs = outputs = np.arange(_LONGEST_SIDE, 0, -1)
    for layer in windowed:
        span, stride, padding, _ = _window(layer, tensors, axis)
        outputs = (outputs + 2 * padding - span) // stride + 1
        inputs, outputs = inputs[outputs > 0], outputs[outputs > 0]
    return dict(zip(outputs.tolist(), inputs.tolist(), strict=True))
