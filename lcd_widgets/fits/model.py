"""The record that describes a model.

The command line, links, the model panel, generated code and saved files know a model only by its record.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, NamedTuple

from .solver_data import DataKind


class Type(Enum):
    """What a parameter's value can be, which decides on its flag and its controls."""

    NUMBER = auto()
    COUNT = auto()
    CHOICE = auto()
    SWITCH = auto()  # zero, or a small number whose size hardly matters
    SHARE = auto()  # False for none, True to estimate it, or a fixed fraction


class Parameter(NamedTuple):
    name: str  # of the fit function's argument, and its key in links and saved files
    type: Type
    default: Any  # of the fit function; None if it has to be given
    label: str  # beside its control
    help: str
    suggested: Any = None  # what its control starts with or, for a switch or a share, turns to
    flag: str = ""  # on the command line, if it has one there
    choices: Mapping[str, str] = {}  # their labels, by value
    methods: tuple[str, ...] = ()  # if there are any, it only steers these, and leaves the estimate alone
    unit: int = 0  # the power of the data's unit that it has
    limits: tuple[int, int] = (1, 10**6)  # of a count
    hint: str = ""  # for someone who has left out one that has to be given


class Method(NamedTuple):
    label: str
    taught_up_to: int = 0  # rows, for which the dashboard prefers it to the default, for its steps' sake


@dataclass(frozen=True, eq=False)
class Model:
    name: str  # in files, links and on the command line
    title: str
    label: str  # in a menu
    function: Callable[..., Any]
    result: Callable[..., Any]  # the class of its fits, each of which wraps one of
    solution: Callable[..., Any]  # these
    data: DataKind
    methods: Mapping[str, Method]  # by name; the default first
    parameters: tuple[Parameter, ...] = ()
    figures: tuple[str, ...] = ()  # attributes of its fits that JSON reports, besides those of every fit
    curves: tuple[str, ...] = ()  # methods of its fits that an exported table holds, likewise
    likelihood: str = "log_likelihood"  # the attribute by which a saved fit is checked: it is always finite
    assumption: str = "log-concavity"  # what a check of its fits tests
    # For the kinds of finding that it is a remedy for: its arguments to try in turn, from the solution that failed.
    answers: Mapping[str, Callable[[Any], list[dict[str, Any]]]] = field(default_factory=dict)
    if_censored: str = ""  # the model that stands in for it when a file turns out to be censored

    @property
    def default_method(self) -> str:
        return next(iter(self.methods))

    def taught_first(self) -> list[str]:
        """The methods, with the one that the dashboard prefers for small samples in front."""
        return sorted(self.methods, key=lambda name: -self.methods[name].taught_up_to)

    def quickest(self) -> dict[str, Any]:
        """The options that steer the search, as the fit function has them by default."""
        return {
            "method": self.default_method,
            **{each.name: each.default for each in self.parameters if each.methods},
        }

    def defining(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """Those of a fit's options that say what is estimated, as opposed to how."""
        return {each.name: options[each.name] for each in self.parameters if not each.methods}
