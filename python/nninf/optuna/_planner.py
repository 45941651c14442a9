"""Answers an objective's requests one by one, from a point that nninf has chosen for the whole trial."""

import zlib
from collections import Counter
from collections.abc import Mapping
from typing import Any

from optuna.distributions import BaseDistribution
from optuna.study import Study
from optuna.trial import FrozenTrial

from .._errors import Diagnostic, ExhaustedError, warn
from .._trial import Params
from ._checkpoint import Checkpoint, pack, unpack
from ._distributions import first_value
from ._history import CLAIM, History, Record, enqueued_values
from ._inference import infer_layout
from ._layout import Layout, Sighting
from ._mirror import Mirror
from ._options import NEED_THE_SPACE, for_study
from ._plan import Plan

_CLAIM_ATTEMPTS = 10
# What depends on the order in which the trials were seen, and so cannot be worked out from the study.
_SAVED = ("_warned", "_unsaid", "_layout", "_always", "_absences", "_mirror", "_plans")


class NoChoiceError(Exception):
    """nninf has no value to give. The text says why."""


class Planner:
    """For one study, and one thread at a time.

    The layout is worked out again only when a trial contradicts it, and the mirror only when that changes it,
    or `seed` changes.
    """

    def __init__(self, study: Study, seed: int, noisy: bool, options: Mapping[str, Any]) -> None:
        self._storage, self._study_id, self._name = study._storage, study._study_id, study.study_name
        self._directions, self.seed, self._noisy, self._options = study.directions, seed, noisy, options
        self._warned: set[str] = set()
        self._unsaid: list[Diagnostic] = []
        self._begin(None)

    def serves(self, study: Study) -> bool:
        ours = self._storage, self._study_id, self._name, self._directions
        return ours == (study._storage, study._study_id, study.study_name, study.directions)

    def checkpoint(self) -> Checkpoint:
        layouts = [self._layout, *(plan.layout for plan in self._plans.values())]
        if self._mirror:
            layouts.append(self._mirror[1].layout)
        saved = {name: getattr(self, name) for name in _SAVED}
        content = pack(saved, {"planner": self, "history": self._history}, layouts)
        return Checkpoint(self._directions, self._history.marks(), content)

    def resume(self, checkpoint: Checkpoint) -> None:
        """For a new planner, which stays new if the checkpoint is of another study."""
        trials = {each.number: each for each in self._storage.get_all_trials(self._study_id, deepcopy=False)}
        if not checkpoint.fits(self._directions, trials):
            return
        if saved := unpack(checkpoint.content, {"planner": self, "history": self._history}, trials.values()):
            self._history.restore(checkpoint.marks, trials)
            vars(self).update(saved, _started=next(iter(trials.values())).datetime_start)

    def choose(
        self,
        trial: FrozenTrial,
        so_far: Sighting,
        name: str,
        asked: BaseDistribution,
        always: Mapping[str, Any],
    ) -> Any:
        """`always` has the values that a wrapping sampler gives."""
        plan = self._plans.get(trial.number) if so_far.params else None
        if plan and plan.agrees_with(so_far) and (found := plan.value(name, asked, so_far)):
            return found[0]
        self._plans.pop(trial.number, None)
        # The value that stands in for the request is never used: only later requests can depend on it.
        request = Sighting({**so_far.params, name: first_value(asked)}, {**so_far.distributions, name: asked})
        point = self._claim_point(trial, so_far, request, always)
        plan = self._plans[trial.number] = Plan(self._layout, point, len(so_far.params))
        if found := plan.value(name, asked, so_far):
            return found[0]
        raise NoChoiceError(f"nninf cannot place {name!r} in the space that the trials have shown")

    def note(self, warning: Diagnostic) -> None:
        if warning.message not in self._warned:
            self._warned.add(warning.message)
            self._unsaid.append(warning)

    def give_warnings(self) -> None:
        """Apart from the work, since a filter may turn a warning into an exception."""
        while self._unsaid:
            warn(self._unsaid.pop(0))

    def _begin(self, started: object) -> None:
        self._started = started
        self._history = History(self._directions)
        self._layout = Layout()
        self._always: Mapping[str, Any] = {}
        self._absences: Counter[str] = Counter()  # unexplained, since the layout was inferred
        self._mirror: tuple[object, Mirror] | None = None  # with all that it was made from
        self._plans: dict[int, Plan] = {}  # by trial number

    def _claim_point(
        self, trial: FrozenTrial, so_far: Sighting, request: Sighting, always: Mapping[str, Any]
    ) -> Params:
        """Ask, publish, then look again: of two processes that pick one point, at least one sees it."""
        mirror, _ = self._catch_up(trial.number, request, always)
        preset = {**always, **enqueued_values(self._history.records[trial.number].trial)}
        for _ in range(_CLAIM_ATTEMPTS):
            layout, point = self._layout, self._ask(mirror, trial.number, so_far, preset)
            claim = layout.claim(point)
            self._storage.set_trial_system_attr(trial._trial_id, CLAIM, claim)
            mirror, others = self._catch_up(trial.number, request, always)
            if layout == self._layout and (self._noisy or all(other.claim != claim for other in others)):
                return point
        return self._ask(mirror, trial.number, so_far, preset)

    def _ask(self, mirror: Mirror, number: int, so_far: Sighting, preset: Mapping[str, Any]) -> Params:
        layout = self._layout
        preset = {name: value for name, value in preset.items() if layout.can_encode(name, value)}
        fixed = layout.fixed(so_far, preset, {})
        try:
            point = mirror.ask(number, fixed)
            if (more := layout.fixed(so_far, preset, point)) != fixed:  # it chose a preset value's branch
                point = mirror.ask(number, more)
        except ExhaustedError:
            if self._history.has_whole_trial:
                within = " that has this trial's values so far" if fixed else ""
                raise NoChoiceError(
                    f"every point of the space{within} has been tried or is running "
                    "(for nninf to choose repeats, pass noisy=True)"
                ) from None
            point = self._new_mirror(number).ask(number, fixed)  # the other trials may yet ask for more
        return point

    def _catch_up(
        self, number: int, request: Sighting, always: Mapping[str, Any]
    ) -> tuple[Mirror, list[Record]]:
        """The mirror, and the other trials that have changed."""
        # Straight from the storage, so that they are fresh and no pruner's bracket hides any.
        trials = self._storage.get_all_trials(self._study_id, deepcopy=False)
        if self._started != trials[0].datetime_start:  # a deleted study's name and id may be used again
            self._begin(trials[0].datetime_start)
        history = self._history
        changed = [record for record in history.update(trials) if record.trial.number != number]
        for record in changed:
            if record.state.is_finished():
                self._plans.pop(record.trial.number, None)
        kept, self._mirror = self._mirror, None  # if this is interrupted, the next call starts afresh
        if kept is None or always != self._always or self._is_contradicted(request, changed):
            others = (record.sighting for n, record in sorted(history.records.items()) if n != number)
            layout = infer_layout([*(each for each in others if each.params), request], always)
            self._layout, self._always, self._absences = layout, dict(always), Counter()
        waits = not history.has_whole_trial and any(name in self._options for name in NEED_THE_SPACE)
        made_from = self._layout, history.constraints.keys, history.steps.whole, waits, self.seed
        if kept is not None and kept[0] == made_from:
            mirror = kept[1]
            mirror.follow(changed)
        else:
            mirror = self._new_mirror(number)
            mirror.follow(record for n, record in sorted(history.records.items()) if n != number)
        self._mirror = made_from, mirror
        return mirror, changed

    def _is_contradicted(self, request: Sighting, changed: list[Record]) -> bool:
        """Absences that no condition explained before count only when their number has doubled."""
        layout = self._layout
        for sighting in (request, *(record.sighting for record in changed)):
            if not layout.expects(sighting):
                return True
            for slot in layout.lacking(sighting.params) if sighting.whole else ():
                self._absences[slot.name] += 1
                if self._absences[slot.name] >= layout.unexplained.get(slot.name, 0):
                    return True
        return False

    def _new_mirror(self, number: int) -> Mirror:
        history, layout = self._history, self._layout
        options = for_study(self._options, history.goals, layout if history.has_whole_trial else None)
        seed = seed_for(self.seed, number, len(layout.slots))
        return Mirror(layout, history, self._noisy, self.note, seed=seed, **options)


def seed_for(seed: int, trial_number: int, purpose: object) -> int:
    """Trial numbers are unique in a storage, so equal seeds in two processes still part ways."""
    return zlib.crc32(ascii((seed, trial_number, purpose)).encode())
