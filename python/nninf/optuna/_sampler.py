"""Optuna's sampler interface."""

import os
import secrets
import threading
from collections.abc import Callable, Sequence
from typing import Any

from optuna.distributions import BaseDistribution
from optuna.samplers import BaseSampler, PartialFixedSampler, TPESampler
from optuna.study import Study
from optuna.trial import FrozenTrial, TrialState

from .._errors import diagnostic_of, refuse
from .._numbers import whole_number
from ._checkpoint import Checkpoint
from ._constraints import record_constraints
from ._distributions import first_value
from ._layout import Sighting
from ._options import checked
from ._planner import NoChoiceError, Planner, seed_for


class Sampler(BaseSampler):
    """Chooses every parameter with nninf, in a space that it works out from the objective's calls.

    Once a finite space is used up, it warns and turns to `independent_sampler`, by default Optuna's TPE.
    `noisy` says that the results vary between runs. `constraints_func` gives a complete or pruned trial's
    constraints, each kept if at most 0; those from `Trial.set_constraint` count too. The other options,
    such as `method`, go to `nninf.Optimizer`. Threads and processes may share a storage, even with
    equal seeds. A pickled or copied sampler goes on as the original would.
    """

    def __init__(
        self,
        seed: int | None = None,
        *,
        noisy: bool = False,
        independent_sampler: BaseSampler | None = None,
        constraints_func: Callable[[FrozenTrial], Sequence[float]] | None = None,
        **options: Any,
    ) -> None:
        if constraints_func is not None and not callable(constraints_func):
            raise refuse("constraints_func", constraints_func, "callable")
        self._constraints_func = constraints_func
        self._seed = secrets.randbits(63) if seed is None else whole_number("seed", seed)
        self._reseeded_in: int | None = None  # the id of the process, since a fork shares the seed
        self._copied = False  # since it was reseeded
        self._noisy = noisy
        self._independent_sampler = independent_sampler
        self._options = checked(options, noisy)
        self._lock = threading.RLock()
        self._choosing = False
        self._planner: Planner | None = None
        self._checkpoint: Checkpoint | None = None  # a copy's, until it is given a study

    def infer_relative_search_space(self, study: Study, trial: FrozenTrial) -> dict[str, BaseDistribution]:
        """None, so that each request comes with its present range and the trial's values so far.

        The parameters are still chosen together, at the trial's first request.
        """
        return {}

    def sample_relative(
        self, study: Study, trial: FrozenTrial, search_space: dict[str, BaseDistribution]
    ) -> dict[str, Any]:
        params, distributions = dict(trial.params), dict(trial.distributions)
        for name, distribution in search_space.items():
            if name not in params:
                params[name] = self._choose(study, trial, Sighting(params, distributions), name, distribution)
                distributions[name] = distribution
        return {name: params[name] for name in search_space}

    def sample_independent(
        self, study: Study, trial: FrozenTrial, param_name: str, param_distribution: BaseDistribution
    ) -> Any:
        params = {name: value for name, value in trial.params.items() if name != param_name}
        return self._choose(
            study, trial, Sighting(params, trial.distributions), param_name, param_distribution
        )

    def before_trial(self, study: Study, trial: FrozenTrial) -> None:
        if self._independent_sampler:
            self._independent_sampler.before_trial(study, trial)

    def after_trial(
        self, study: Study, trial: FrozenTrial, state: TrialState, values: Sequence[float] | None
    ) -> None:
        if self._constraints_func is not None and state in (TrialState.COMPLETE, TrialState.PRUNED):
            record_constraints(self._constraints_func, study, trial)
        if self._independent_sampler:
            self._independent_sampler.after_trial(study, trial, state, values)

    def reseed_rng(self) -> None:
        """Draws a new seed, unless the present one is already random and this sampler's alone.

        A new seed costs a pass over all trials, and with `n_jobs` Optuna's threads call this for every
        trial. So for them it is not drawn again even after a copy, which may be a checkpoint of each trial.
        """
        in_main_thread = threading.current_thread() is threading.main_thread()
        with self._lock:
            if self._reseeded_in != os.getpid() or (self._copied and in_main_thread):
                self._seed, self._reseeded_in, self._copied = secrets.randbits(63), os.getpid(), False
        if self._independent_sampler:
            self._independent_sampler.reseed_rng()

    def __getstate__(self) -> dict[str, Any]:
        with self._lock:
            self._copied = True
            # A signal handler may come in the middle of a choice, when the planner is only partly up to date.
            checkpoint = (
                self._planner.checkpoint() if self._planner and not self._choosing else self._checkpoint
            )
            return vars(self) | {"_lock": None, "_planner": None, "_checkpoint": checkpoint}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"_constraints_func": None, "_checkpoint": None} | state)
        self._lock, self._choosing, self._planner = threading.RLock(), False, None
        self._reseeded_in, self._copied = None, False

    def _choose(
        self, study: Study, trial: FrozenTrial, so_far: Sighting, name: str, distribution: BaseDistribution
    ) -> Any:
        if distribution.single():
            return first_value(distribution)
        sampler = self._independent_sampler
        with self._lock:
            planner = self._planner_for(study)
            try:
                self._choosing = True
                return planner.choose(trial, so_far, name, distribution, _always_given(study.sampler))
            except NoChoiceError as why:
                message = f"{why}, so {type(sampler).__name__ if sampler else 'TPESampler'} chooses"
                planner.note(diagnostic_of("other_sampler", message, field=name, trial=trial.number))
            finally:
                self._choosing = False
                planner.give_warnings()
        sampler = sampler or TPESampler(seed=seed_for(self._seed, trial.number, name), multivariate=False)
        return sampler.sample_independent(study, trial, name, distribution)

    def _planner_for(self, study: Study) -> Planner:
        if self._planner is None or not self._planner.serves(study):
            planner = Planner(study, self._seed, self._noisy, self._options)
            if self._checkpoint:
                planner.resume(self._checkpoint)
            self._planner, self._checkpoint = planner, None
        self._planner.seed = self._seed
        return self._planner


def _always_given(sampler: BaseSampler) -> dict[str, Any]:
    """A `PartialFixedSampler` tells the sampler inside it nothing of its values, so they are read from it."""
    if not isinstance(sampler, PartialFixedSampler):
        return {}
    return _always_given(sampler._base_sampler) | sampler._fixed_params
