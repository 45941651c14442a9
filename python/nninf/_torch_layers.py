"""Features of a PyTorch module that runs where it lives. Nothing here imports torch until it is called."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np

from ._external import Array

# A pass of so few rows is a step of the inner search, whose gradients are asked for next.
_MOST_ROWS_OF_A_STEP = 3


def chosen_layers(module: Any) -> list[str]:
    """The blocks a quarter, half and three quarters of the way through, at the first depth that has three."""
    blocks = {"": module}
    while len(composite := [name for name, block in blocks.items() if _parts(name, block)]) < 3 and composite:
        blocks = {
            name: part
            for outer, block in blocks.items()
            for name, part in (_parts(outer, block) or {outer: block}).items()
        }
    names = composite or list(blocks)
    return list(dict.fromkeys(names[math.ceil(len(names) * quarter / 4) - 1] for quarter in (1, 2, 3)))


def _parts(name: str, module: Any) -> dict[str, Any]:
    """Its children that have weights. A list of modules is never run itself, so its items stand for it."""
    import torch

    parts: dict[str, Any] = {}
    for own_name, child in module.named_children():
        full_name = f"{name}.{own_name}".lstrip(".")
        if isinstance(child, torch.nn.ModuleList | torch.nn.ModuleDict):
            parts |= _parts(full_name, child)
        elif next(child.parameters(), None) is not None:
            parts[full_name] = child
    return parts


class _Finished(BaseException):
    """Ends a forward pass once the last layer of interest has run."""


class Activations:
    """The outputs of some layers, each pooled to at most `size` numbers."""

    def __init__(self, module: Any, layers: list[str], size: int, input_shape: Sequence[int] | None) -> None:
        self._module, self._layers, self._size, self._input_shape = module, layers, size, input_shape
        self._recorded: dict[bytes, tuple[Any, list[Any]]] = {}  # the last small pass, by its inputs

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_recorded": {}}

    def features(self, inputs: Array) -> list[Array]:
        is_step = len(inputs) <= _MOST_ROWS_OF_A_STEP
        with self._running():
            tensor = self._tensor(inputs).requires_grad_(is_step)
            groups = self._groups(tensor, differentiable=is_step)
        self._recorded = {inputs.tobytes(): (tensor, groups)} if is_step else {}
        return [group.detach().cpu().double().numpy() for group in groups]

    def gradients(self, inputs: Array, weights: list[Array]) -> Array:
        import torch

        with self._running():
            tensor, groups = self._recorded.pop(inputs.tobytes(), (None, []))
            if tensor is None:
                tensor = self._tensor(inputs).requires_grad_()
                groups = self._groups(tensor, differentiable=True)
            pairs = zip(groups, weights, strict=True)
            # The weights may be too small or too large for the module's precision.
            scale = max(np.abs(weight).max() for weight in weights) or 1.0
            total: Any = sum((group * group.new_tensor(weight / scale)).sum() for group, weight in pairs)
            found = torch.autograd.grad(total, tensor, allow_unused=True)[0] if total.requires_grad else None
        return np.zeros_like(inputs) if found is None else scale * found.cpu().double().numpy()

    def _groups(self, inputs: Any, differentiable: bool) -> list[Any]:
        import torch

        outputs: dict[str, Any] = {}

        def hook_for(name: str) -> Any:
            def note(layer: Any, _: Any, output: Any) -> None:
                if name not in outputs:
                    outputs[name] = _pooled(_first_tensor(name, output), layer, self._size)
                if len(outputs) == len(self._layers):
                    raise _Finished

            return self._module.get_submodule(name).register_forward_hook(note)

        hooks = [hook_for(name) for name in self._layers]
        try:
            with torch.set_grad_enabled(differentiable), suppress(_Finished):
                self._module(inputs.clone())  # its first layer may work in place
        finally:
            for hook in hooks:
                hook.remove()
        if idle := [name for name in self._layers if name not in outputs]:
            raise ValueError(f"the layer {idle[0]!r} never runs; name others in `layers`")
        return [outputs[name] for name in self._layers]

    def _tensor(self, inputs: Array) -> Any:
        import torch

        own = (*self._module.parameters(), *self._module.buffers(), torch.empty(0))
        like = next(tensor for tensor in own if tensor.is_floating_point())
        shaped = inputs.reshape(len(inputs), *self._input_shape) if self._input_shape else inputs
        return torch.tensor(shaped, dtype=like.dtype, device=like.device)

    @contextmanager
    def _running(self) -> Iterator[None]:
        """In `eval` mode for the while, so that no statistic moves and no row depends on another."""
        import torch

        training = [part for part in self._module.modules() if part.training]
        try:
            for part in training:
                part.training = False
            with torch.inference_mode(False), torch.enable_grad():
                yield
        finally:
            for part in training:
                part.training = True


class WeightGradients(Activations):
    """The paper's features: for each layer, the gradient by its weights of one fixed random readout of the
    activations, randomly projected to at most `size` numbers."""

    def _groups(self, inputs: Any, differentiable: bool) -> list[Any]:
        import torch
        from torch.nn.attention import SDPBackend, sdpa_kernel

        by_layer = [list(self._module.get_submodule(name).parameters()) for name in self._layers]
        weights = [weight for own in by_layer for weight in own]
        frozen = [weight for weight in weights if not weight.requires_grad]
        rows = []
        try:
            for weight in frozen:
                weight.requires_grad_(True)
            for row in inputs.split(1):
                with sdpa_kernel(SDPBackend.MATH):  # the others cannot be differentiated twice
                    last = super()._groups(row, differentiable=True)[-1]
                slopes = iter(
                    torch.autograd.grad(
                        _projected(last, 1).sum(),
                        weights,
                        create_graph=differentiable,
                        materialize_grads=True,
                    )
                )
                flat = (torch.cat([next(slopes).reshape(1, -1) for _ in own], dim=1) for own in by_layer)
                rows.append([_projected(group, self._size) for group in flat])
        finally:
            for weight in frozen:
                weight.requires_grad_(False)
        return [torch.cat(group) for group in zip(*rows, strict=True)]


def _first_tensor(name: str, output: Any) -> Any:
    import torch

    if isinstance(output, torch.Tensor):
        return output
    parts = (
        output.values() if isinstance(output, dict) else output if isinstance(output, tuple | list) else []
    )
    if (first := next((part for part in parts if part is not None), None)) is None:
        raise TypeError(f"the layer {name!r} gives a {type(output).__name__}, but must give a tensor")
    return _first_tensor(name, first)


def _pooled(output: Any, layer: Any, size: int) -> Any:
    """A copy with at most `size` numbers a row: averaged over places or tokens, and projected if need be."""
    import torch

    output = output.clone()  # the next layer may work in place
    if output.ndim == 3 and not any(isinstance(part, torch.nn.Conv1d) for part in layer.modules()):
        output = output.transpose(1, 2)  # tokens come before their channels
    if 3 <= output.ndim <= 5 and output[0].numel() > size:
        axes = output.ndim - 2
        side = max(int((size // output.shape[1] + 0.5) ** (1 / axes)), 1)
        pool = getattr(torch.nn.functional, f"adaptive_avg_pool{axes}d")
        output = pool(output, [min(side, length) for length in output.shape[2:]])
    return _projected(output.reshape(len(output), -1), size)


def _projected(rows: Any, size: int) -> Any:
    """Cuts each row into pieces of that size, and adds them with random signs. No matrix is stored."""
    import torch

    if rows.shape[1] <= size:
        return rows
    pieces = torch.nn.functional.pad(rows, (0, -rows.shape[1] % size)).reshape(len(rows), -1, size)
    signs = np.random.RandomState(0).choice([-1.0, 1.0], pieces.shape[1])  # whose stream never changes
    return rows.new_tensor(signs / math.sqrt(len(signs))) @ pieces
