"""Design the image that most excites a neuron, in 200 presentations.

A unit of a ResNet-50 plays the neuron, and a ResNet-18 is what is known of vision. It needs
`pip install timm matplotlib`, downloads both from Hugging Face, and draws neuron.png after each batch.
"""

import matplotlib.pyplot as plt
import numpy as np
import timm
import torch
from numpy.typing import NDArray

import nninf

Images = NDArray[np.float64]


class Display(torch.nn.Module):
    """Enlarges a 12 × 12 image, and gives it the contrast that the models were trained on."""

    def forward(self, images: torch.Tensor) -> torch.Tensor:
        return (torch.nn.functional.interpolate(images, 56, mode="bilinear") - 0.45) / 0.225


brain = timm.create_model("hf_hub:timm/resnet50.a1_in1k", pretrained=True, features_only=True).eval()
known = torch.nn.Sequential(Display(), timm.create_model("hf_hub:timm/resnet18.a1_in1k", pretrained=True))


def record(images: Images) -> list[float]:
    """Stands in for the experiment: one channel of the second stage, at the centre of the image."""
    with torch.no_grad():
        return brain(Display()(torch.tensor(images, dtype=torch.float32)))[2][:, 7, 3, 3].tolist()


def draw(responses: list[float], favourites: list[Images]) -> None:
    figure = plt.figure(figsize=(11, 4), layout="constrained")
    left, right = figure.subfigures(1, 2)
    curve = left.subplots()
    curve.plot(responses, ".", color="silver")
    curve.plot(np.maximum.accumulate(responses))
    curve.set(xlabel="presentation", ylabel="response")
    right.suptitle("the best image after each batch")
    for k, axes in enumerate(right.subplots(4, 5).flat):
        axes.axis("off")
        if k < len(favourites):
            axes.imshow(favourites[k].transpose(1, 2, 0), interpolation="bilinear")
    figure.savefig("neuron.png")
    plt.close(figure)


space = {
    "objectives": [{"name": "response", "goal": "maximize"}],
    "parameters": [{"name": "image", "type": "array", "shape": [3, 12, 12], "low": 0, "high": 1}],
}
network = nninf.from_torch(known, layers=["1.layer1", "1.layer2", "1.layer3"])
optimizer = nninf.Optimizer(space, network=network)
responses: list[float] = []
favourites: list[Images] = []
for _ in range(20):
    trials = optimizer.ask(10)
    for trial, response in zip(trials, record(np.array([t.params["image"] for t in trials])), strict=True):
        optimizer.tell(trial, response)
        responses.append(response)
    favourites.append(optimizer.best.params["image"])
    draw(responses, favourites)
    print(f"{len(responses)} images: the best response is {max(responses):.2f}")

causes = optimizer.explain(optimizer.best.params)[:3]
print("The model's belief in the best rests most on trials", [cause.trial.id for cause in causes])
