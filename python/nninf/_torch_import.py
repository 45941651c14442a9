"""Importing a PyTorch model. Nothing here imports torch until it is called."""

import copy
import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from ._agreement import Array, check_agreement, fitting_shape
from ._errors import refuse
from ._network import Network

# class name in torch.nn: (our type, the settings to copy, the settings that must have their default)
_LAYERS: dict[str, tuple[str, list[str], dict[str, Any]]] = {
    "Linear": ("linear", [], {}),
    "Conv2d": ("conv2d", ["stride", "padding", "dilation"], {"groups": 1, "padding_mode": "zeros"}),
    "MaxPool2d": ("max_pool2d", ["kernel_size", "stride"], {"padding": 0, "dilation": 1, "ceil_mode": False}),
    "AvgPool2d": (
        "avg_pool2d",
        ["kernel_size", "stride"],
        {"padding": 0, "ceil_mode": False, "divisor_override": None},
    ),
    "Flatten": ("flatten", [], {"start_dim": 1, "end_dim": -1}),
    "ReLU": ("relu", [], {}),
    "Tanh": ("tanh", [], {}),
    "SiLU": ("silu", [], {}),
    "Sigmoid": ("sigmoid", [], {}),
    "Identity": ("identity", [], {}),
    "Dropout": ("identity", [], {}),
    "Dropout2d": ("identity", [], {}),
}


def imported(sequential: Any, shape: list[int] | None, head: bool | None) -> Network:
    """A copy of a `torch.nn.Sequential`. It is refused unless that matches the model on a few inputs."""
    import torch

    if getattr(type(sequential), "forward", None) is not torch.nn.Sequential.forward:
        raise refuse("the model's type", type(sequential).__name__, "torch.nn.Sequential")
    originals = dict(_leaves(sequential, ""))
    layers = [_describe(name, module) for name, module in originals.items()]
    twin = _Twin(sequential)
    probed = shape or fitting_shape(layers, twin.tensors())
    check_agreement(dict(zip(originals, layers, strict=True)), probed, twin.outputs, twin.tensors)

    ends_linear = bool(layers) and layers[-1]["type"] == "linear"
    if head or (head is None and ends_linear and originals[layers[-1]["name"]].out_features > 1):
        if ends_linear:
            del originals[layers.pop()["name"]]
        layers.append({"type": "head"})
    tensors = twin.tensors()
    weights = _safetensors(
        {
            key: _narrowed(tensors[key], original)
            for name, module in originals.items()
            for key, original in _weights(name, module)
        }
    )
    return Network(layers if shape is None else {"input": shape, "layers": layers}, weights)


class _Twin:
    """A copy of the model to run in its place, hooks and all: in doubles, on the CPU and in `eval` mode."""

    def __init__(self, sequential: Any) -> None:
        self._model = _copied(sequential)
        self._layers = dict(_leaves(self._model, ""))
        self._seen: list[Array] = []
        for layer in self._layers.values():
            layer.register_forward_hook(self._note)

    def outputs(self, inputs: Array) -> list[Array]:
        """What each layer gives, and then what the model does."""
        import torch

        self._seen = []
        with torch.no_grad(), torch.random.fork_rng(devices=[]):
            output = self._model(torch.tensor(inputs))
        return [*self._seen, _array(output)]

    def tensors(self) -> dict[str, Array]:
        """The weights in use. Pruning and weight normalisation compute them anew in each pass."""
        layers = self._layers.items()
        return {key: _array(tensor) for name, layer in layers for key, tensor in _weights(name, layer)}

    def _note(self, layer: Any, inputs: Any, output: Any) -> None:
        self._seen.append(_array(output))


def _copied(module: Any) -> Any:
    """Not `deepcopy`, which refuses a pruned layer, and would copy whatever a hook is a method of."""
    import torch

    def own(value: Any) -> Any:
        if isinstance(value, torch.Tensor):
            tensor = value.detach().cpu().clone()
            return tensor.double() if tensor.is_floating_point() else tensor
        return copy.copy(value) if isinstance(value, dict | list | set) else value

    twin = copy.copy(module)
    vars(twin).update({name: own(value) for name, value in vars(twin).items()}, training=False)
    for tensors in (twin._parameters, twin._buffers):
        tensors.update({name: own(tensor) for name, tensor in tensors.items()})
    twin._modules.update({name: _copied(child) for name, child in twin._modules.items() if child is not None})
    return twin


def _weights(name: str, module: Any) -> Iterator[tuple[str, Any]]:
    """By attribute, since a pruned tensor is no longer among the parameters."""
    for key in ("weight", "bias"):
        if (tensor := getattr(module, key, None)) is not None:
            yield f"{name}.{key}", tensor


def _array(tensor: Any) -> Array:
    return np.array(tensor.detach().cpu().double().numpy())


def _narrowed(weights: Array, original: Any) -> Any:
    """In single precision if the model has no more, and nothing is lost."""
    single = weights.astype("<f4") if original.element_size() <= 4 else None
    return single if single is not None and np.array_equal(single, weights) else weights.astype("<f8")


def _leaves(sequential: Any, prefix: str) -> Iterator[tuple[str, Any]]:
    """The layers in order, under the names of `state_dict`."""
    import torch

    for name, module in sequential._modules.items():  # `named_children` skips a layer's second use
        if type(module) is torch.nn.Sequential:
            yield from _leaves(module, f"{prefix}{name}.")
        else:
            yield prefix + name, module


def _describe(name: str, module: Any) -> dict[str, Any]:
    import torch

    kind = type(module).__name__
    if kind not in _LAYERS or type(module) is not getattr(torch.nn, kind):
        raise refuse(f"layer {name}", kind, f"one of torch.nn's {', '.join(_LAYERS)}")
    our_type, copied, fixed = _LAYERS[kind]
    for setting, default in fixed.items():
        if (value := getattr(module, setting)) not in (default, (default, default), [default, default]):
            raise refuse(f"{setting} of layer {name} ({kind})", value, repr(default))
    layer = {"type": our_type} | {setting: getattr(module, setting) for setting in copied}
    if isinstance(layer.get("padding"), str):
        layer["padding"] = _named_padding(name, module)
    if our_type in ("linear", "conv2d"):
        trainable = (parameter.requires_grad for parameter in module.parameters())
        layer |= {"name": name, "frozen": not any(trainable)}
    return layer


def _named_padding(name: str, convolution: Any) -> list[int]:
    if convolution.padding == "valid":
        return [0, 0]
    reach = [d * (k - 1) for d, k in zip(convolution.dilation, convolution.kernel_size, strict=True)]
    if any(size % 2 for size in reach):
        raise refuse(f"kernel_size of layer {name}", convolution.kernel_size, "odd for padding 'same'")
    return [size // 2 for size in reach]


def _safetensors(tensors: dict[str, Any]) -> bytes:
    """The header's length, the JSON header, then the little-endian elements."""
    header, data = {}, bytearray()
    for name, tensor in tensors.items():
        start = len(data)
        data += tensor.tobytes()
        header[name] = {
            "dtype": f"F{8 * tensor.itemsize}",
            "shape": list(tensor.shape),
            "data_offsets": [start, len(data)],
        }
    text = json.dumps(header).encode()
    return len(text).to_bytes(8, "little") + text + data
