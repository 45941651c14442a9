"""Which of 2,000 pictures excites a cell most? A pre-trained ResNet says which pictures are alike.

It needs `pip install timm`, and downloads the model from Hugging Face.
"""

import timm
import torch

import nninf

SIDE = 64
torch.manual_seed(0)

# The library: coloured stripes of any angle, width and phase. Your own pictures go here.
angle, frequency, phase = torch.rand(3, 2000, 1, 1, 1)
down, across = torch.meshgrid(*[torch.linspace(-1, 1, SIDE)] * 2, indexing="ij")
along = across * torch.cos(torch.pi * angle) + down * torch.sin(torch.pi * angle)
pictures = torch.sin((5 + 20 * frequency) * along + 2 * torch.pi * phase) * (
    2 * torch.rand(2000, 3, 1, 1) - 1
)


def record(picture: torch.Tensor) -> float:
    """Stands in for the experiment: a made-up cell that likes diagonal stripes of middling width."""
    spectrum = torch.fft.fft2(picture.mean(dim=0) * torch.exp(-12 * (across**2 + down**2)))
    return float(spectrum[3, 3].abs())


model = timm.create_model("resnet18.a1_in1k", pretrained=True, num_classes=0).eval()
with torch.no_grad():
    embeddings = torch.cat([model(some) for some in pictures.split(100)])

library = {
    "name": "picture",
    "type": "choice",
    "values": list(range(len(pictures))),
    "descriptors": embeddings,
}
optimizer = nninf.Optimizer(
    {"objectives": [{"name": "response", "goal": "maximize"}], "parameters": [library]}
)
optimizer.run(lambda params: record(pictures[params["picture"]]), budget=30)

assert optimizer.best
assert optimizer.best.value
better = sum(record(picture) > optimizer.best.value for picture in pictures)
print(f"After 30 recordings, {better} of the 2,000 pictures beat its best. At random, about 64 would.")
