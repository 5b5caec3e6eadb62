"""Each formula's name, arguments and help, for the wrappers, the function wizard and the docs."""

import inspect
from dataclasses import dataclass

from xlrla.excel.formulas.functions import ARGUMENT_HELP, FORMULAS


@dataclass(frozen=True)
class Argument:
    name: str
    optional: bool
    help: str


@dataclass(frozen=True)
class Signature:
    name: str
    arguments: tuple[Argument, ...]
    help: str

    def __str__(self) -> str:
        names = (f"[{one.name}]" if one.optional else one.name for one in self.arguments)
        return f"{self.name}({', '.join(names)})"


def signatures() -> list[Signature]:
    return [
        Signature(
            name,
            tuple(
                Argument(one.name, one.default is not one.empty, ARGUMENT_HELP[one.name])
                for one in inspect.signature(formula).parameters.values()
            ),
            " ".join((formula.__doc__ or "").split()),
        )
        for name, formula in FORMULAS.items()
    ]
