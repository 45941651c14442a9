"""Writes tests/support/reference_values.hpp: what PyTorch and scikit-learn compute for two small cases.

Run `python -m bench.reproduce.reference_values` in the environment of `make reproduce`.
"""

import json
import subprocess
import textwrap
from typing import Any

import numpy as np
import torch
from safetensors.torch import save
from sklearn.gaussian_process import GaussianProcessRegressor, kernels
from torch import nn

import nninf

from .. import ROOT

HEAD = """// Computed by PyTorch and scikit-learn. bench/reproduce/reference_values.py writes this file.
#pragma once

#include <string_view>
#include <vector>

namespace nninf::reference {
"""


def numbers(name: str, values: Any) -> str:
    listed = ", ".join(f"{value:.11g}" for value in np.ravel(values))
    return f"inline const std::vector<double> {name}{{{listed}}};"


def text(name: str, value: str) -> str:
    lines = textwrap.wrap(value, 96, drop_whitespace=False, break_on_hyphens=False)
    return f"inline constexpr std::string_view {name} =\n" + "\n".join(f'R"({line})"' for line in lines) + ";"


def flat(tensors: Any) -> Any:
    return torch.cat([tensor.flatten() for tensor in tensors])


def cnn() -> list[str]:
    """Pixel k of the two images is sin(k²), their classes are 2 and 0, and v_k = cos k."""
    torch.manual_seed(0)
    model = nn.Sequential(
        *(nn.Conv2d(2, 2, (3, 2), stride=(2, 1), padding=(1, 2)), nn.Tanh(), nn.MaxPool2d(2, stride=1)),
        *(nn.Conv2d(2, 2, 2, dilation=(1, 2), bias=False), nn.SiLU(), nn.AvgPool2d((1, 2)), nn.Flatten()),
        *(nn.Linear(8, 3), nn.ReLU(), nn.Sigmoid(), nn.Linear(3, 3)),
    )
    for weights in model.parameters():
        nn.init.normal_(weights, std=0.6)
    stored = save(model.state_dict())
    layers = nninf.from_torch(model, head=False).layers

    parameters = list(model.double().parameters())
    images = (torch.arange(140).double() ** 2).sin().reshape(2, 2, 7, 5)
    outputs = model(images)
    loss = nn.functional.cross_entropy(outputs, torch.tensor([2, 0]))
    gradient = flat(torch.autograd.grad(loss, parameters, create_graph=True))
    product = flat(torch.autograd.grad(gradient @ torch.arange(len(gradient)).double().cos(), parameters))
    return [
        text("cnn_layers", json.dumps(layers)),
        text("cnn_safetensors_hex", stored.hex()),
        numbers("cnn_outputs", outputs.detach()),
        numbers("cnn_gradient", gradient.detach()),
        numbers("cnn_hessian_product", product),
    ]


def gaussian_process() -> list[str]:
    """For standardised values: a constant of variance 1, lengths 0.3 and 0.8, variance 1.7 and noise 0.02."""
    random = np.random.default_rng(0)
    points, values, queries = (random.uniform(size=size).round(2) for size in ((7, 2), 7, (3, 2)))
    kernel = kernels.ConstantKernel(1) + kernels.ConstantKernel(1.7) * kernels.Matern([0.3, 0.8], nu=2.5)
    model = GaussianProcessRegressor(kernel, alpha=0.02, optimizer=None, normalize_y=True).fit(points, values)
    means, sigmas = model.predict(queries, return_std=True)
    found = {"points": points, "values": values, "queries": queries, "means": means, "sigmas": sigmas}
    found["log_evidence"] = model.log_marginal_likelihood()
    return [numbers(f"gp_{name}", value) for name, value in found.items()]


if __name__ == "__main__":
    path = ROOT / "tests/support/reference_values.hpp"
    path.write_text(
        "\n".join([HEAD, *cnn(), "", *gaussian_process(), "\n}  // namespace nninf::reference\n"])
    )
    subprocess.run(["clang-format-19", "-i", path], check=True)
