"""The ask/tell interface."""

import json
import math
import os
import threading
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from ctypes import c_size_t, c_void_p
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import NDArray

from ._arguments import FilePath, path_bytes, space_json, text_bytes, to_json
from ._dispatcher import Dispatcher
from ._errors import Diagnostic, invalid, refuse, warn
from ._evaluation import Catch, Evaluator
from ._events import Event, EventQueue, Poster, Subscription
from ._external import Callbacks, ExternalNetwork, network_calls
from ._feed import Feed
from ._frames import errors_by_row, experiments, to_dataframe
from ._interrupts import is_main_thread
from ._library import Handle, call, call_for_pointer, call_for_text
from ._network import Network
from ._numbers import finite_number, measurement, whole_number
from ._options import normal_space, options_json
from ._outcomes import Measured, Outcomes
from ._progress import progress_bar
from ._report import Report
from ._rows import CandidateCache, is_frame
from ._run import Backlog, Loop, cost_budget
from ._settings import Settings
from ._stopping import Stop, on_a_thread
from ._tables import table_bytes
from ._trial import HeldOut, Influence, Params, Recommendation, Source, Trial, TrialReader

if TYPE_CHECKING:
    import pandas

    Rows = Iterable[Mapping[str, Any]] | pandas.DataFrame
    Campaign = Iterable[tuple[Mapping[str, Any], Measured]] | pandas.DataFrame


class Optimizer:
    """Chooses experiments and learns from their results, which may arrive in any order or never.

    Every method is thread-safe. Asks take turns, and so do questions to the model, but no other call waits
    for them, and Ctrl-C stops them. A call that raises `nninf.Error` has changed nothing.
    """

    def __init__(
        self,
        space: Mapping[str, Any] | FilePath | None = None,
        seed: int = 0,
        method: str = "auto",
        study: FilePath | None = None,
        *,
        network: Network | ExternalNetwork | None = None,
        pretrain: "Campaign | Mapping[str, Campaign] | None" = None,
        **options: Any,
    ) -> None:
        """`space` is a dict in the space-file format, or the path of such a file.

        `study` is a file to create or resume, locked until `close`; an existing one needs no `space`.
        `network` replaces the method's own surrogate. `pretrain` holds an earlier campaign's results,
        or a dict of several by name.
        The other options are `goal`, `initial_samples`, `beta`, `schedule` and `paper`.
        """
        described = None if space is None else space_json(space)
        external = network if isinstance(network, ExternalNetwork) else None
        options |= {"seed": seed, "method": method, "pretrain": pretrain}
        given = options_json(options | {"network": None if external else network}, described)
        if study is not None:
            if external and space is not None and not Path(os.fsdecode(path_bytes("study", study))).exists():
                Optimizer(space, method=method, network=external).close()  # a failure must leave no file
            self._adopt(call_for_pointer("open_study", path_bytes("study", study), described, given))
        elif described is not None:
            self._adopt(call_for_pointer("create", described, given))
        else:
            raise refuse("space", space, "given unless a study is resumed")
        try:
            if external:
                self.use_network(external)
        except BaseException:
            self.close()
            raise
        self._report()

    @overload
    def ask(
        self,
        count: None = None,
        *,
        candidates: "Rows | None" = None,
        fixed: Mapping[str, Any] | None = None,
        remaining: float | None = None,
    ) -> Trial: ...
    @overload
    def ask(
        self,
        count: int,
        *,
        candidates: "Rows | None" = None,
        fixed: Mapping[str, Any] | None = None,
        remaining: float | None = None,
    ) -> list[Trial]: ...
    def ask(
        self,
        count: int | None = None,
        *,
        candidates: "Rows | None" = None,
        fixed: Mapping[str, Any] | None = None,
        remaining: float | None = None,
    ) -> Trial | list[Trial]:
        """A new pending trial, or a list of `count` that are spread out, among `candidates` if given.

        `fixed` gives some parameters their values, and the others are chosen to suit those.
        `remaining` is the number of experiments left, these included; with a fidelity, the cost left.
        The list is shorter if the points or that cost run out. With none left it raises `ExhaustedError`.
        """
        trials = self._handed_out(self._thought(*self._request(count, candidates, fixed, remaining)))
        return trials[0] if count is None else trials

    @overload
    async def ask_async(
        self,
        count: None = None,
        *,
        candidates: "Rows | None" = None,
        fixed: Mapping[str, Any] | None = None,
        remaining: float | None = None,
        progress: Callable[[int, int], object] | None = None,
    ) -> Trial: ...

    @overload
    async def ask_async(
        self,
        count: int,
        *,
        candidates: "Rows | None" = None,
        fixed: Mapping[str, Any] | None = None,
        remaining: float | None = None,
        progress: Callable[[int, int], object] | None = None,
    ) -> list[Trial]: ...

    async def ask_async(
        self,
        count: int | None = None,
        *,
        candidates: "Rows | None" = None,
        fixed: Mapping[str, Any] | None = None,
        remaining: float | None = None,
        progress: Callable[[int, int], object] | None = None,
    ) -> Trial | list[Trial]:
        """`ask` on a thread of its own. The event loop calls `progress(done, count)` after each trial.

        Cancelling it leaves the study as it was; or, if its trials had just been recorded, cancels those.
        """
        if not (progress is None or callable(progress)):
            raise refuse("progress", progress, "callable")
        request = self._request(count, candidates, fixed, remaining)
        waiting = {trial.id for trial in self.pending}  # a reopened study may offer these again

        def undo(records: list[Any]) -> None:
            for id_ in (record["id"] for record in records):
                self._backlog.add([id_]) if id_ in waiting else self.cancel(id_)

        trials = self._handed_out(
            await on_a_thread(self._handle, lambda stop: self._thought(*request, stop=stop), undo, progress)
        )
        return trials[0] if count is None else trials

    def _handed_out(self, records: list[Any]) -> list[Trial]:
        trials = [self._read_trial(record) for record in records]
        try:
            self._report()
        except BaseException:
            self._backlog.add(trial.id for trial in trials)  # the caller never gets them
            raise
        return trials

    def _request(
        self,
        count: int | None,
        candidates: "Rows | None",
        fixed: Mapping[str, Any] | None,
        remaining: float | None,
    ) -> tuple[Any, ...]:
        pool = None if candidates is None else self._candidates.json(candidates)
        wanted = 1 if count is None else whole_number("count", count)
        given = self._some_json("fixed", fixed)
        if remaining is None:
            return "ask_fixed_json", wanted, given or b"{}", pool
        return "ask_within_json", wanted, finite_number("remaining", remaining), given, pool

    def tell(self, trial: Trial | int, value: Measured, stderr: "Measured | None" = None) -> None:
        """Give a trial its result: the one objective's number, or a dict by outcome.

        NaN, an infinity or a missing value is a failure. An outcome that is left out, or None, may be told
        later. The trial fails only if no outcome has a number.
        """
        if named := self._named_result(value, stderr):
            self._change("tell_json", _id(trial), *(to_json(*item) for item in named.items()))
        else:
            number = measurement("value", value)
            self._change("tell", _id(trial), number, _standard_error(stderr, number))

    def prefer(self, winner: Trial | int, loser: Trial | int | Iterable[Trial | int]) -> None:
        """For a compared objective: record that `winner` was chosen over one trial, or over a list of them.

        They all become complete, and may be compared again. A contradiction counts as noise.
        """
        losers = [_id(each) for each in loser] if isinstance(loser, Iterable) else [_id(loser)]
        self._change("prefer_json", _id(winner), to_json("loser", losers))

    def fail(self, trial: Trial | int, why: str | None = None) -> None:
        """Record that a trial gave no result, and `why` as its `failure`. The search avoids its region."""
        if why is None:
            self._change("fail", _id(trial))
        else:
            self._change("fail_because", _id(trial), text_bytes("why", why))

    def cancel(self, trial: Trial | int) -> None:
        """Free a pending trial. It teaches nothing, and its point may be suggested again."""
        self._change("cancel", _id(trial))

    def retract(self, trial: Trial | int) -> None:
        """Take back a result, a failure or a trial's comparisons. To correct a result, then tell it again."""
        self._change("retract", _id(trial))

    @overload
    def add(
        self, params: Mapping[str, Any], value: "Measured | None", stderr: "Measured | None" = None
    ) -> Trial: ...
    @overload
    def add(self, params: "pandas.DataFrame") -> list[Trial]: ...
    def add(self, params: Any, value: Any = ..., stderr: "Measured | None" = None) -> Trial | list[Trial]:
        """Record an experiment that was never asked for. With the value None it is pending.

        A DataFrame alone is a table of results. Every row is recorded, even one outside the space, or none.
        """
        if is_frame(params):
            if value is not ... or stderr is not None:
                raise invalid(
                    "unsupported", "value", "add takes a DataFrame alone, with the results in its columns"
                )
            rows = experiments("table", params, self._settings, self._outcomes)
            with errors_by_row("table", list(rows)):
                return self._add(to_json("experiments", list(rows.values())))
        if value is ...:
            raise TypeError("add needs a value, or None for a pending trial, unless it is given a DataFrame")
        experiment: dict[str, Any] = {"params": self._settings.params("params", params)}
        if named := self._named_result(value, stderr):
            experiment |= named
        else:
            number = None if value is None else measurement("value", value)
            if number is not None:
                experiment |= {"value": number} if math.isfinite(number) else {"state": "failed"}
            experiment["stderr"] = _standard_error(stderr, number) or None
        return self._add(b"[%b]" % to_json("experiment", experiment))[0]

    def add_csv(self, path: FilePath, *, sheet: str | None = None) -> int:
        """Record every row of a CSV file or an .xlsx workbook, or none. Returns the number of trials."""
        content, count = table_bytes("path", path, sheet), c_size_t()
        self._change("add_csv", content, len(content), count)
        return count.value

    def change_space(
        self, space: Mapping[str, Any] | FilePath, so_far: Mapping[str, Any] | None = None
    ) -> None:
        """Go on in another space. Every trial stays and teaches, but only one inside it can be the best.

        `so_far` gives each new parameter the value that it had in those trials.
        """
        described = space_json(space)
        changed = normal_space(described)
        earlier = None if so_far is None else Settings(changed).some_json("so_far", so_far)
        with self._changing_space, network_calls(), self._handle as pointer:
            for callbacks in self._callbacks:
                callbacks.follow(changed)
            call("change_space", pointer, described, earlier)
            self._follow_space()
        self._report()

    def run(
        self,
        function: Callable[[Params], Measured],
        budget: float,
        *,
        target: float | None = None,
        gain: float | None = None,
        executor: Executor | None = None,
        workers: int | None = None,
        progress: bool = False,
        catch: Catch = (),
        fixed: Mapping[str, Any] | None = None,
        patience: int = 0,
    ) -> None:
        """Evaluate `function(params)` until `budget` trials are complete or failed, or none is left.

        With a fidelity, `budget` is their cost, and it stops once that allows no trial at the target.
        `function` returns what `tell` takes, which must be a dict if there are several outcomes.
        With one objective, it stops sooner once the study `has_reached` the `target`, or `can_stop`
        if no less than `gain` is worth having.
        Each new trial has the values in `fixed`. After `patience` failures in a row, it repeats settings that
        have worked; if those fail too, it takes the failures back and ends, with a warning.
        An `executor` gets `workers` evaluations at a time, by default as many as it has workers.
        An exception that `function` raises fails its trial if it is in `catch`. Any other cancels it,
        and is raised once the evaluations under way have been told. After a fault of the executor, or
        Ctrl-C, unfinished trials stay pending, and the next run takes them up.
        """
        budget = cost_budget(budget) if self._fidelity else whole_number("budget", budget)
        target = None if target is None else finite_number("target", target)
        several = len(self._outcomes.objectives) > 1
        if self._outcomes.objectives[0].get("compared"):
            raise invalid(
                "unsupported", None, "run needs numbers, but the objective is compared: ask, and then prefer"
            )
        if several and target is not None:
            raise refuse("target", target, "left out, since the study has several objectives")
        evaluator = Evaluator(function, catch, executor, workers)
        limits = {
            "budget": budget,
            "target": target,
            "gain": None if gain is None else finite_number("gain", gain),
            "fixed": json.loads(self._some_json("fixed", fixed) or "null"),
            "patience": whole_number("patience", patience),
        }

        def ask(remaining: float) -> Trial:
            return self.ask(fixed=fixed, remaining=remaining)

        dispatcher = Dispatcher(self._handle, limits, ask, self._read_trial, self._report)
        with closing(dispatcher), ExitStack() as stack:
            if progress:
                front_size = (lambda: len(self._quiet_front())) if several else None
                best = None if several else self._quiet_best()
                stack.enter_context(
                    progress_bar(self.subscribe, self.trials, budget, best, front_size, self.cost)
                )
            Loop(self, dispatcher, self._outcomes, self._backlog, evaluator).run()

    @property
    def spent(self) -> float:
        """The cost of the trials that are complete or failed. Without a fidelity, each costs 1."""
        return float(self._query("spent_json"))

    def cost(self, params: Mapping[str, Any] | None = None) -> float:
        """What an experiment costs. Values that leave the fidelity out are at its target."""
        if not self._fidelity:
            return 1
        fidelity = {name: value for name, value in (params or {}).items() if name == self._fidelity}
        return float(self._query("cost_json", self._some_json("params", fidelity)))

    @property
    def best(self) -> Trial | None:
        """The feasible trial with the best value or, if the objective is noisy, the best modelled value.

        It warns if there are results but none is feasible, and raises if there are several objectives.
        """
        best = self._trial_or_none("best_json")
        if best is None or self._outcomes.constrained:
            self._report()
        return best

    @property
    def pareto(self) -> list[Trial]:
        """The feasible trials that no other dominates, the best in the first objective first.

        It warns if there are results but none is feasible.
        """
        return self._front("pareto_json")

    @property
    def trusted_pareto(self) -> list[Trial]:
        """`pareto` without the `suspects`, unless every feasible trial is one. It may need a fit."""
        return self._front("trusted_pareto_json")

    def has_reached(self, target: float, *, fixed: Mapping[str, Any] | None = None) -> bool:
        """Whether a trial with the `fixed` values is feasible as measured, and as good as `target`."""
        wanted = self._some_json("fixed", fixed)
        return bool(self._query("has_reached_json", finite_number("target", target), wanted))

    @property
    def nearest_to_feasible(self) -> Trial | None:
        """While there are results but none is feasible, the trial that comes nearest."""
        return self._trial_or_none("nearest_to_feasible_json")

    @property
    def trials(self) -> list[Trial]:
        return [self._read_trial(record) for record in self._query("trials_json")]

    @property
    def pending(self) -> list[Trial]:
        return [self._read_trial(record) for record in self._query("pending_json")]

    @property
    def comparisons(self) -> list[tuple[int, list[int]]]:
        """Each choice so far, as the winner's id and the losers'."""
        return [(record["winner"], record["losers"]) for record in self._query("comparisons_json")]

    @property
    def space(self) -> dict[str, Any]:
        return dict(self._query("space_json"))

    def predict(
        self, rows: "Rows", noise: bool = False, *, outcome: str | None = None
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The mean and sigma at each row. With `noise`, sigma is that of a new measurement.

        Here and in the other questions, `outcome` may be left out if there is one objective.
        """
        points = self._settings.rows_json("rows", rows)
        prediction = self._question("predict_outcome_json", _outcome_name(outcome), points, _noise(noise))
        return np.array(prediction["mean"], dtype=float), np.array(prediction["sigma"], dtype=float)

    def intervals(
        self, rows: "Rows", noise: bool = False, *, outcome: str | None = None
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The low and high ends of each prediction's central 95%, within the outcome's range."""
        points = self._settings.rows_json("rows", rows)
        ends = self._question("intervals_outcome_json", _outcome_name(outcome), points, _noise(noise))
        return np.array(ends["low"], dtype=float), np.array(ends["high"], dtype=float)

    def explain(self, params: Mapping[str, Any], *, outcome: str | None = None) -> list[Influence]:
        """The results' influences on the prediction at `params`, the largest in size first.

        They include the rows of the campaigns that `pretrain` names.
        """
        point = to_json("params", self._settings.params("params", params))
        records = self._question("explain_outcome_json", _outcome_name(outcome), point)
        read = self._read_trial
        return [
            Influence(
                read(each["trial"]),
                each["influence"],
                tuple(map(read, each.get("losers", ()))),
                each.get("campaign"),
            )
            for each in records
        ]

    def trust_region(self) -> dict[str, tuple[float, float]] | None:
        """The bounds within which the next `ask()` searches each number, or None for the whole space."""
        bounds = self._thought("trust_region_json")
        return None if bounds is None else {name: (low, high) for name, (low, high) in bounds.items()}

    def acquisition(self, rows: "Rows") -> NDArray[np.float64]:
        """What the next `ask()` without candidates maximises, at each row."""
        return np.array(
            self._thought("acquisition_json", self._settings.rows_json("rows", rows)), dtype=float
        )

    def leave_one_out(self, *, outcome: str | None = None) -> list[HeldOut]:
        """Each result as the others predict it, in the order told."""
        records = self._question("leave_one_out_outcome_json", _outcome_name(outcome))
        return [HeldOut(**record, outcome=outcome or self._outcomes.names[0]) for record in records]

    def suspects(self) -> list[HeldOut]:
        """The results that the others contradict, outcome by outcome and the most doubtful first."""
        return [HeldOut(**record) for record in self._question("suspects_json")]

    def sources(self, *, fixed: Mapping[str, Any] | None = None) -> list[Source]:
        """How far each campaign and cheap fidelity is trusted, and each block's offset, outcome by outcome.

        With a new label `fixed`, the other labels that such an ask borrows from are campaigns too.
        """
        return [
            Source(**record) for record in self._question("sources_json", self._some_json("fixed", fixed))
        ]

    def importance(self, *, outcome: str | None = None) -> dict[str, float]:
        """Each parameter's share of the variation in the model's predictions, the largest first."""
        records = self._question("importance_outcome_json", _outcome_name(outcome))
        return {record["name"]: record["share"] for record in records}

    def recommend(
        self, *, fixed: Mapping[str, Any] | None = None, candidates: "Rows | None" = None
    ) -> Recommendation:
        """The settings to use, among those with the `fixed` values, or among `candidates` and the results."""
        return self._read_trial.recommendation(
            self._question("recommend_json", *self._among(fixed, candidates))
        )

    def chance_of_gain(
        self,
        gain: float | None = None,
        experiments: int = 12,
        *,
        outcome: str | None = None,
        fixed: Mapping[str, Any] | None = None,
        candidates: "Rows | None" = None,
    ) -> float:
        """The chance that one of so many more experiments truly beats the recommendation by `gain`.

        That is by default its `negligible`. With several objectives, it is a gain in `outcome`, by default
        the first, at no loss in the others.
        """
        asked = (_number_or_nan("gain", gain), whole_number("experiments", experiments, least=1))
        return float(
            self._question(
                "chance_of_gain_json", *asked, _outcome_name(outcome), *self._among(fixed, candidates)
            )
        )

    def can_stop(self, gain: float, remaining: float, *, fixed: Mapping[str, Any] | None = None) -> bool:
        """Whether that chance is slim for the `remaining` budget, by a model that can be trusted."""
        numbers = finite_number("gain", gain), finite_number("remaining", remaining)
        return bool(self._thought("can_stop_json", *numbers, self._some_json("fixed", fixed)))

    def _among(self, fixed: Mapping[str, Any] | None, candidates: "Rows | None") -> list[bytes | None]:
        return [
            self._some_json("fixed", fixed),
            None if candidates is None else self._candidates.json(candidates),
        ]

    def report(
        self,
        *,
        fixed: Mapping[str, Any] | None = None,
        gain: float | None = None,
        remaining: float | None = None,
    ) -> str:
        """The page of `nninf report --html`, which a notebook shows. It changes nothing in the study."""
        numbers = _number_or_nan("gain", gain), _number_or_nan("remaining", remaining)
        page = Report(self._stoppable_text("report_for_html", self._some_json("fixed", fixed), *numbers))
        self._report()
        return page

    def subscribe(
        self, subscriber: Callable[[Event], object], *, executor: Poster | None = None
    ) -> Subscription:
        """Hear of each change, in order. A subscriber may call back; what it raises becomes a warning.

        With an `executor`, or a function such as an event loop's `call_soon_threadsafe`, its calls are tasks
        of that, so no change waits for them.
        """
        if not callable(subscriber):
            raise refuse("subscriber", subscriber, "callable")
        if not (executor is None or isinstance(executor, Executor) or callable(executor)):
            raise refuse(
                "executor", executor, "a concurrent.futures.Executor, or a function that takes a task"
            )
        with self._handle as pointer:
            return self._events.subscribe(pointer, subscriber, executor)

    def follow(self) -> Feed:
        """The study as it stands, and from this moment on a queue of all its changes."""
        with self._handle as pointer:
            return self._events.follow(pointer)

    def to_dataframe(self) -> "pandas.DataFrame":
        """A row a trial, by id: the parameters, the outcomes, their errors, `state` and any failures."""
        return to_dataframe(self.trials, self.space["parameters"], self._outcomes.with_computed)

    def to_csv(self) -> str:
        """The complete, failed and pending trials, as a table that `add_csv` reads back."""
        return self._text("trials_csv")

    def save(self) -> str:
        """The whole study, as the text of a study file."""
        return self._text("save")

    @classmethod
    def load(cls, text: str) -> "Optimizer":
        """Reopen a saved study in memory. `ask` first offers its pending trials again."""
        if not isinstance(text, str):
            raise refuse("text", text, "the string that `save` gave")
        optimizer = cls._from_text(text)
        optimizer._report()
        return optimizer

    def use_network(self, network: ExternalNetwork, *, replace: bool = False) -> None:
        """Let a network that runs outside nninf guide the search from now on.

        A reopened study asks only once it has its network again, and refuses another unless told to
        `replace` it.
        """
        if not isinstance(network, ExternalNetwork):
            raise refuse("network", network, "an nninf.ExternalNetwork, as from_torch makes with `layers`")
        callbacks = Callbacks(network, self.space)
        with network_calls(), self._handle as pointer:
            call("use_network", pointer, callbacks.features, callbacks.gradients, None, bool(replace))
            self._callbacks.append(callbacks)  # another thread may still be using the last
        self._report()

    def keep_pending(self) -> None:
        """Say that a reopened study's pending trials are still running, so `ask` makes only new ones."""
        self._change("keep_pending")

    def close(self) -> None:
        """Release the study file. Later calls raise."""
        self._handle.close()
        if self._interrupts:
            self._interrupts.handle.close()
        self._events.wake_feeds(is_last=True)

    def __enter__(self) -> "Optimizer":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self.save(), self._backlog.ids(), *(each.network for each in self._callbacks[-1:]))

    @classmethod
    def _from_text(cls, text: str) -> "Optimizer":
        optimizer, content = cls.__new__(cls), text.encode()
        optimizer._adopt(call_for_pointer("load", content, len(content)))
        return optimizer

    def _adopt(self, pointer: c_void_p) -> None:
        self._handle = Handle(pointer)
        self._interrupts: Stop | None = None
        self._changing_space = threading.Lock()
        self._read_trial = TrialReader()
        self._events = EventQueue(self._read_trial)
        self._backlog = Backlog()
        self._callbacks: list[Callbacks] = []
        self._follow_space()

    def _follow_space(self) -> None:
        space = self.space
        self._outcomes = Outcomes(space)
        self._settings = Settings(space)
        self._candidates = CandidateCache(self._settings.rows_json)
        self._read_trial.follow(space)
        self._fidelity = next((each["name"] for each in space["parameters"] if "target" in each), None)

    def _some_json(self, field: str, values: Mapping[str, Any] | None) -> bytes | None:
        return None if values is None else self._settings.some_json(field, values)

    def _add(self, experiments_json: bytes) -> list[Trial]:
        records = self._query("add_json", experiments_json)
        self._report()
        return [self._read_trial(record) for record in records]

    def _named_result(self, value: object, stderr: object) -> dict[str, Any] | None:
        """The JSON's "values" and "stderrs", or None if both are bare numbers."""
        outcomes = self._outcomes
        if not (outcomes.are_named_in(value) or outcomes.are_named_in(stderr)):
            if len(outcomes.objectives) > 1 and _is_several(value):
                raise refuse("value", value, outcomes.rule)
            return None
        if isinstance(value, Mapping) and not value:
            raise refuse("value", value, outcomes.rule)
        values = {} if value is None else outcomes.values("value", value)
        return {"values": values, "stderrs": outcomes.standard_errors(stderr, values)}

    def _front(self, name: str) -> list[Trial]:
        front = [self._read_trial(record) for record in self._thought(name)]
        if not front or self._outcomes.constrained:
            self._report()
        return front

    def _quiet_best(self) -> Trial | None:
        """`best` for the package's own use, without the warning that none is feasible."""
        constrained = self._outcomes.constrained
        return None if constrained and self.nearest_to_feasible else self._trial_or_none("best_json")

    def _quiet_front(self) -> list[Trial]:
        return [] if self.nearest_to_feasible else self.pareto

    def _trial_or_none(self, name: str) -> Trial | None:
        record = self._thought(name)
        return None if record is None else self._read_trial(record)

    def _text(self, name: str, *arguments: Any) -> str:
        with network_calls(), self._handle as pointer:
            return call_for_text(name, pointer, *arguments)

    def _query(self, name: str, *arguments: Any) -> Any:
        return json.loads(self._text(name, *arguments))

    def _stoppable_text(self, name: str, *arguments: Any, stop: Stop | None = None) -> str:
        if stop is None and not is_main_thread():
            return self._text(name, *arguments)
        if stop is None and (self._interrupts is None or self._interrupts.is_spent):
            self._interrupts = Stop(self._handle, by_signals=True)
        stop = stop or self._interrupts
        assert stop
        with network_calls(), self._handle, stop.handle as pointer:
            return stop.text(name, pointer, *arguments)

    def _thought(self, name: str, *arguments: Any, stop: Stop | None = None) -> Any:
        """A query that may fit a model."""
        return json.loads(self._stoppable_text(name, *arguments, stop=stop))

    def _question(self, name: str, *arguments: Any) -> Any:
        """To the model, which may warn."""
        answer = self._thought(name, *arguments)
        self._report()
        return answer

    def _change(self, name: str, *arguments: Any) -> None:
        with network_calls(), self._handle as pointer:
            call(name, pointer, *arguments)
        self._report()

    def _report(self) -> None:
        diagnostics = self._take_diagnostics()
        self._events.deliver()
        for diagnostic in diagnostics:
            warn(diagnostic)

    def _take_diagnostics(self) -> list[Diagnostic]:
        return [Diagnostic(**each) for each in self._query("take_diagnostics_json")]


def _restore(text: str, backlog: Iterable[int] = (), network: ExternalNetwork | None = None) -> Optimizer:
    optimizer = Optimizer._from_text(text)
    optimizer._take_diagnostics()  # the original has given them
    if network:
        optimizer.use_network(network)
    optimizer.keep_pending()
    optimizer._backlog.add(backlog)
    return optimizer


def _number_or_nan(field: str, number: object) -> float:
    return math.nan if number is None else finite_number(field, number)


def _outcome_name(outcome: str | None) -> bytes | None:
    return None if outcome is None else text_bytes("outcome", outcome)


def _standard_error(stderr: object, value: float | None) -> float:
    """0 for none. That of a failure is dropped, so it may be NaN or missing like its value."""
    if stderr is None:
        return 0.0
    if value is not None and not math.isfinite(value):
        measurement("stderr", stderr)
        return 0.0
    return finite_number("stderr", stderr)


def _is_several(value: object) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.size > 1)


def _noise(noise: object) -> bool:
    if isinstance(noise, str):  # it would be taken for true
        raise refuse("noise", noise, "True or False; to name an outcome, write outcome=")
    return bool(noise)


def _id(trial: Trial | int) -> int:
    return trial.id if isinstance(trial, Trial) else whole_number("trial", trial)
