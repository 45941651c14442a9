"""Optuna's sampler interface."""

import secrets
import threading
import warnings
import zlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from optuna.distributions import BaseDistribution, FloatDistribution
from optuna.samplers import BaseSampler, TPESampler
from optuna.search_space import intersection_search_space
from optuna.study import Study, StudyDirection
from optuna.trial import FrozenTrial, TrialState

from .._errors import ExhaustedError, OptimizerWarning, refuse
from .._numbers import whole_number
from ._constraints import Constraints, record_constraints
from ._mirror import CLAIM, Mirror

_CLAIM_ATTEMPTS = 10


class Sampler(BaseSampler):
    """Samples with nninf the parameters that all complete trials share.

    The rest (those of the first trial, conditional ones, and all once a finite space is used up)
    come from `independent_sampler`, by default Optuna's TPE. `noisy` says that the results vary
    between runs. `constraints_func` gives a complete trial's constraints, each kept if at most 0;
    those from `Trial.set_constraint` count too. The other options, such as `method`, go to
    `nninf.Optimizer`. Threads and processes may share a storage, even with equal seeds.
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
        self._noisy = noisy
        self._independent_sampler = independent_sampler
        self._options = options
        self._lock = threading.Lock()
        self._mirror: tuple[object, Mirror] | None = None
        # A wrong option is refused now, not in the second trial. The real mirror will give the warnings.
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", OptimizerWarning)
            Mirror({"x": FloatDistribution(0, 1)}, [StudyDirection.MINIMIZE], Constraints(), noisy, **options)

    def infer_relative_search_space(self, study: Study, trial: FrozenTrial) -> dict[str, BaseDistribution]:
        shared = intersection_search_space(_trials(study))
        return {name: distribution for name, distribution in shared.items() if not distribution.single()}

    def sample_relative(
        self, study: Study, trial: FrozenTrial, search_space: dict[str, BaseDistribution]
    ) -> dict[str, Any]:
        if search_space:
            with self._lock, suppress(ExhaustedError):
                return self._claim_point(study, trial, search_space)
        return {name: self.sample_independent(study, trial, name, d) for name, d in search_space.items()}

    def sample_independent(
        self, study: Study, trial: FrozenTrial, param_name: str, param_distribution: BaseDistribution
    ) -> Any:
        sampler = self._independent_sampler or TPESampler(
            seed=self._seed_for(trial, param_name), multivariate=False
        )
        return sampler.sample_independent(study, trial, param_name, param_distribution)

    def before_trial(self, study: Study, trial: FrozenTrial) -> None:
        if self._independent_sampler:
            self._independent_sampler.before_trial(study, trial)

    def after_trial(
        self, study: Study, trial: FrozenTrial, state: TrialState, values: Sequence[float] | None
    ) -> None:
        if self._constraints_func is not None and state == TrialState.COMPLETE:
            record_constraints(self._constraints_func, study, trial)
        if self._independent_sampler:
            self._independent_sampler.after_trial(study, trial, state, values)

    def reseed_rng(self) -> None:
        if self._independent_sampler:
            self._independent_sampler.reseed_rng()

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_lock": None, "_mirror": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"_constraints_func": None} | state, _lock=threading.Lock())

    def _claim_point(
        self, study: Study, trial: FrozenTrial, space: dict[str, BaseDistribution]
    ) -> dict[str, Any]:
        """Ask, publish, then look again: of two processes that pick one point, at least one sees it."""
        mirror = self._mirror_for(study, trial, space)
        others = _trials(study, but=trial)
        for _ in range(_CLAIM_ATTEMPTS):
            mirror.follow(others)
            params = mirror.ask(trial.number)
            claim = {name: space[name].to_internal_repr(value) for name, value in params.items()}
            study._storage.set_trial_system_attr(trial._trial_id, CLAIM, claim)
            others = _trials(study, but=trial)
            if self._noisy or all(other.system_attrs.get(CLAIM) != claim for other in others):
                break
        return params

    def _mirror_for(self, study: Study, trial: FrozenTrial, space: dict[str, BaseDistribution]) -> Mirror:
        trials = _trials(study)
        constraints = Constraints.seen_in(trials)
        key = (study._storage, study.study_name, trials[0].datetime_start, dict(space), constraints)
        if self._mirror is None or self._mirror[0] != key:
            seed = self._seed_for(trial, "")
            mirror = Mirror(space, study.directions, constraints, self._noisy, seed=seed, **self._options)
            self._mirror = key, mirror
        return self._mirror[1]

    def _seed_for(self, trial: FrozenTrial, name: str) -> int:
        """Trial numbers are unique in a storage, so equal seeds in two processes still part ways."""
        return zlib.crc32(ascii((self._seed, trial.number, name)).encode())


def _trials(study: Study, but: FrozenTrial | None = None) -> list[FrozenTrial]:
    """Straight from the storage, so that they are fresh and no pruner's bracket hides any."""
    trials = study._storage.get_all_trials(study._study_id, deepcopy=False)
    return [trial for trial in trials if but is None or trial.number != but.number]
