"""nninf as an Optuna sampler: `optuna.create_study(sampler=nninf.optuna.Sampler())`."""

from ._sampler import Sampler

__all__ = ["Sampler"]
