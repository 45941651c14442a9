"""Importing a PyTorch model. Nothing here imports torch until it is called."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from ._arguments import refuse, whole_number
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


def from_torch(
    sequential: Any, input_shape: Sequence[int] | None = None, head: bool | None = None
) -> Network:
    """Copy a `torch.nn.Sequential`, to pass as `Optimizer(..., network=)`.

    `input_shape` is that of one input, without the batch. By default the space gives it.
    `head` says whether a new layer with one output replaces the last `Linear` (or follows the last
    layer, if that is no `Linear`). By default it replaces a last `Linear` that has several outputs.
    A layer whose parameters do not require gradients stays frozen.
    """
    import torch

    if getattr(type(sequential), "forward", None) is not torch.nn.Sequential.forward:
        raise refuse("the model's type", type(sequential).__name__, "torch.nn.Sequential")
    modules = list(_leaves(sequential, ""))
    layers = [_describe(name, module) for name, module in modules]
    ends_linear = bool(layers) and layers[-1]["type"] == "linear"
    if head or (head is None and ends_linear and modules[-1][1].out_features > 1):
        if ends_linear:
            del modules[-1], layers[-1]
        layers.append({"type": "head"})
    weights = _safetensors(
        {f"{name}.{key}": tensor for name, module in modules for key, tensor in module.named_parameters()}
    )
    if input_shape is None:
        return Network(layers, weights)
    shape = [whole_number("input_shape", size, least=1) for size in input_shape]
    return Network({"input": shape, "layers": layers}, weights)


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
    if trainable := [parameter.requires_grad for parameter in module.parameters()]:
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
        size = max(tensor.element_size(), 4)
        start = len(data)
        data += tensor.detach().cpu().double().numpy().astype(f"<f{size}").tobytes()
        header[name] = {
            "dtype": f"F{8 * size}",
            "shape": list(tensor.shape),
            "data_offsets": [start, len(data)],
        }
    text = json.dumps(header).encode()
    return len(text).to_bytes(8, "little") + text + data
