"""The sections of docs/benchmarks. Each measures, draws into an image folder, and returns Markdown."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from ..plan import Plan
from .calibration import calibration
from .choices import choices
from .corpus import corpus
from .drafts import draft_speed, drafts
from .gaps import SEARCHED_GROUPS, gaps
from .hard_conditions import hard_conditions
from .knowledge import blocks, campaign_speed, cheap_proxies, earlier_campaigns, epochs, guesses
from .libraries import image_evaluations, library_speed, reagent_shares
from .outcome_speed import outcome_speed
from .outcomes import designs, front_tables, fronts
from .plates import plates
from .recipes import advice, formulas, shared_setting
from .regret import ablation, batches, cold_start, hills, side_by_side, tables, valleys
from .report_speed import report_speed
from .sampler_speed import sampler_speed
from .scale import scale
from .spaces import space_section
from .speed import speed
from .stimuli import deep_networks
from .suggest_speed import suggest_speed
from .typos import typos

# name: (the groups of problems of which it needs one, the section)
SECTIONS: dict[str, tuple[list[str], Callable[[Plan, Path], str]]] = {
    "standard": (["standard"], partial(side_by_side, "standard")),
    "further": (["further"], partial(side_by_side, "further")),
    "valleys": (["valleys", "named-valleys"], valleys),
    "hills": (["hills"], hills),
    "tables": (["tables"], tables),
    "corpus": (["tables"], corpus),
    "hard-conditions": (["standard"], hard_conditions),
    "calibration": (["tables"], calibration),
    "typos": (["tables"], typos),
    "drafts": (["standard"], drafts),
    "draft-speed": (["standard"], draft_speed),
    "gaps": (SEARCHED_GROUPS, gaps),
    "fronts": (["standard"], fronts),
    "front-tables": (["tables"], front_tables),
    "designs": (["standard"], designs),
    "contexts": (["standard"], partial(space_section, "contexts")),
    "conditions": (["standard"], partial(space_section, "conditions")),
    "widening": (["standard"], partial(space_section, "widening")),
    "campaigns": (["tables"], earlier_campaigns),
    "proxies": (["tables"], cheap_proxies),
    "epochs": (["standard"], epochs),
    "blocks": (["tables"], blocks),
    "guesses": (["tables"], guesses),
    "deep": (["standard"], deep_networks),
    "formulas": (["standard"], formulas),
    "shared": (["standard"], shared_setting),
    "advice": (["standard"], advice),
    "campaign-speed": (["standard"], campaign_speed),
    "choices": (["standard"], choices),
    "reagents": (["tables"], reagent_shares),
    "images": (["standard"], image_evaluations),
    "library-speed": (["standard"], library_speed),
    "ablation": (["standard", "further"], ablation),
    "batches": (["standard", "further"], batches),
    "cold": (["further"], cold_start),
    "speed": (["standard"], speed),
    "outcome-speed": (["standard"], outcome_speed),
    "sampler-speed": (["standard"], sampler_speed),
    "plates": (["standard"], plates),
    "suggest-speed": (["standard"], suggest_speed),
    "report-speed": (["standard"], report_speed),
    "scale": (["standard"], scale),
}
