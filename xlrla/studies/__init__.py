"""The questions that a planner is asked next. Each answer is a Study, which is plain data.

Each study has a module of its name. `baselines` serves compare, `without_depot` alternatives,
`variations` and `workers` sensitivity, and `today` respond. `completion` fills in a part of a plan,
and `proofs` holds each proof against the other plans that were found.
"""

from collections.abc import Callable

from xlrla.model.study import Study
from xlrla.studies import alternatives, compare, evaluate, frontier, respond, sensitivity, stress
from xlrla.studies.common import on_the_clock

# Each takes a problem, `progress`, `stop` and its own options.
STUDIES: dict[str, Callable[..., Study]] = {
    "compare": on_the_clock(compare.study),
    "frontier": on_the_clock(frontier.study),
    "alternatives": on_the_clock(alternatives.study),
    "sensitivity": on_the_clock(sensitivity.study),
    "stress": on_the_clock(stress.study),
    "evaluate": on_the_clock(evaluate.study),
    "respond": on_the_clock(respond.study),
}
