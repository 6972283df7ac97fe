"""`lcd-widgets fit`: fit a file and print the result."""

from __future__ import annotations

import argparse
import json
from typing import Any

from ..data.reading.roles.description import Account
from ..fits.fit import Fit, extrapolation_of, solution_of
from ..fits.model import Model, Type
from ..fits.models import DEFAULT, MODELS, PARAMETERS
from ..fits.saving import headline
from . import tables

FLAGGED = [parameter for parameter in PARAMETERS.values() if parameter.flag]
# What argparse needs to know of each type of parameter. The flags themselves come from the table of models.
PARSING: dict[Type, dict[str, Any]] = {
    Type.NUMBER: {"type": float},
    Type.SWITCH: {"type": float},
    Type.COUNT: {"type": int, "metavar": "K"},
    Type.CHOICE: {},
    Type.SHARE: {"action": "store_const", "const": True},
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    tables.add_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print JSON instead of a summary")
    model = parser.add_argument_group("model")
    default = (
        f"default: {DEFAULT.name}, or {DEFAULT.if_censored} if the data are, or are rounded or entered late"
    )
    model.add_argument("--model", choices=list(MODELS), help=default)
    for each in FLAGGED:
        has_default = each.default is not None and each.default is not False
        text = each.help + f" (default: {each.default})" * has_default
        model.add_argument(each.flag, dest=each.name, help=text, **PARSING[each.type])


def run(options: argparse.Namespace) -> None:
    fit, account = fitted(options)
    result = {
        **headline(fit, solution_of(fit)),
        **extrapolation_of(fit).as_json(),
        "reading": account.as_json(),
    }
    print(json.dumps(result, allow_nan=False) if options.json else fit.summary())


def fitted(options: argparse.Namespace) -> tuple[Fit, Account]:
    """Read the file and fit it, for `fit` and `check`. How the table was read goes to standard error."""
    account = tables.read(options)
    dataset = account.dataset
    with tables.fitting(dataset.description, account.as_json()["doubts"], strict=options.strict):
        model, parameters = _model(options, censored=dataset.censored)
        fit = model.function(dataset.unnamed, **parameters)
    return fit, account


def _model(options: argparse.Namespace, *, censored: bool) -> tuple[Model, dict[str, Any]]:
    """The model, and the arguments that the flags give its fit function."""
    model = MODELS[options.model] if options.model else DEFAULT
    given = [each for each in FLAGGED if getattr(options, each.name) is not None]
    # Censored data, or a flag such as --cure, turn a model into its censored form.
    if (other := MODELS.get(model.if_censored)) and (
        censored or any(each in other.parameters for each in given)
    ):
        model = other
    for each in given:
        if each not in model.parameters:
            owner = next(name for name, other in MODELS.items() if each in other.parameters)
            raise ValueError(f"{each.flag} belongs to --model {owner}, not to {model.name}.")
    for each in model.parameters:
        if each.default is None and each not in given:
            raise ValueError(f"--model {model.name} needs {each.flag}. {each.hint}")
    return model, {each.name: getattr(options, each.name) for each in given}
