"""A user's own network."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ._arguments import FilePath, read_file, read_json_text, to_json
from ._errors import invalid


@dataclass(frozen=True)
class Network:
    """The contents of the two files that docs/networks.md describes. `Optimizer` checks them."""

    layers: list[dict[str, Any]] | dict[str, Any]
    weights: bytes = field(repr=False)  # a safetensors file

    @staticmethod
    def load(layers: FilePath, weights: FilePath) -> "Network":
        """Read a JSON list of layers and a safetensors file."""
        try:
            description = json.loads(read_json_text("layers", layers))
        except json.JSONDecodeError as error:
            raise invalid("malformed", "layers", f"layers file {layers} must be JSON: {error}") from None
        return Network(description, read_file("weights", weights))

    def save(self, layers: FilePath, weights: FilePath) -> None:
        """Write the two files, which the command line and C++ also read."""
        Path(layers).write_bytes(to_json("layers", self.layers))
        Path(weights).write_bytes(self.weights)
