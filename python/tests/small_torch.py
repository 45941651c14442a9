"""As much of PyTorch as `from_torch` needs for dense layers, so that its check is tested without PyTorch.

The tests that use this also run on the real one where it is installed, which keeps the two alike.
"""

from contextlib import nullcontext
from types import SimpleNamespace

import numpy as np

no_grad = nullcontext
random = SimpleNamespace(fork_rng=lambda devices: nullcontext())


class Tensor(np.ndarray):
    requires_grad = True
    clone = np.ndarray.copy

    def detach(self):
        return self

    cpu = detach

    def double(self):
        return self.astype(float)

    def numpy(self):
        return np.asarray(self)

    def is_floating_point(self):
        return self.dtype.kind == "f"

    def element_size(self):
        return self.itemsize


def tensor(values):
    return np.array(values).view(Tensor)


class Module:
    def __init__(self):
        self._modules, self._parameters, self._buffers = {}, {}, {}
        self._before, self._after = [], []

    def __getattr__(self, name):
        if name in vars(self).get("_parameters", {}):
            return self._parameters[name]
        raise AttributeError(name)

    def __call__(self, x):
        for hook in self._before:
            x = x if (changed := hook(self, (x,))) is None else changed
        y = self.forward(x)
        for hook in self._after:
            y = y if (changed := hook(self, (x,), y)) is None else changed
        return y

    def register_forward_pre_hook(self, hook):
        self._before.append(hook)

    def register_forward_hook(self, hook):
        self._after.append(hook)

    def parameters(self):
        return iter(self._parameters.values())

    def named_parameters(self):
        return iter(self._parameters.items())


class Sequential(Module):
    def __init__(self, *layers):
        super().__init__()
        self._modules = {str(i): layer for i, layer in enumerate(layers)}

    def __getitem__(self, i):
        return self._modules[str(i)]

    def forward(self, x):
        for layer in self._modules.values():
            x = layer(x)
        return x


class Linear(Module):
    def __init__(self, inputs, outputs):
        super().__init__()
        self.out_features = outputs
        draw = np.random.default_rng(inputs).standard_normal
        self._parameters = {
            "weight": tensor(draw((outputs, inputs), "f")),
            "bias": tensor(draw(outputs, "f")),
        }

    def forward(self, x):
        return x @ self.weight.T + self.bias


class Tanh(Module):
    def forward(self, x):
        return np.tanh(x)


def custom_from_mask(module, name, mask):
    """`torch.nn.utils.prune`'s: the parameter is renamed, and a hook masks it before each pass."""

    def apply_mask(module, inputs):
        setattr(module, name, module._parameters[f"{name}_orig"] * mask.astype("f"))

    module._parameters[f"{name}_orig"] = module._parameters.pop(name)
    module.register_forward_pre_hook(apply_mask)
    apply_mask(module, ())


nn = SimpleNamespace(
    Module=Module,
    Sequential=Sequential,
    Linear=Linear,
    Tanh=Tanh,
    utils=SimpleNamespace(prune=SimpleNamespace(custom_from_mask=custom_from_mask)),
)
