"""The user's own data, from whatever they came as to a `Dataset`. Nothing here touches a widget."""

from __future__ import annotations

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..data.dataset import Dataset
from ..data.reading import files, objects, samples
from ..data.reading.account import Account
from ..data.reading.roles import Roles
from ..data.reading.table import Format, Table
from ..fits import loading
from ..fits.fit import Fit, SmoothedFit, solution_of


@dataclass(frozen=True, eq=False)
class Reading:
    """How far reading has come. Each stage that is filled in is kept, so a changed choice redoes only the rest."""

    name: str = ""
    content: bytes | None = None
    form: Format = Format()  # noqa: RUF009
    table: Table | None = None
    roles: Roles = Roles()  # noqa: RUF009
    account: Account | None = None
    dataset: Dataset | None = None
    problem: ValueError | None = None

    @classmethod
    def of(cls, data: Any) -> Reading:
        if isinstance(data, Fit | SmoothedFit):
            return cls(dataset=_dataset_of_fit(data))
        if isinstance(data, str | os.PathLike):
            return cls(Path(data).name, files.content_of(data))
        return cls(table=objects.read(data))

    def advanced(self) -> Reading:
        reading = replace(self, problem=None)
        try:
            if reading.dataset:
                return reading
            if reading.table is None:
                assert reading.content is not None
                if loading.is_saved_fit(reading.content):
                    return replace(reading, dataset=_dataset_of_fit(loading.from_json(reading.content)))
                reading = replace(reading, table=files.read(reading.content, reading.form))
            assert reading.table
            account = samples.read(reading.table, reading.roles)
            return replace(reading, account=account, dataset=account.dataset)
        except ValueError as problem:
            return replace(reading, problem=problem)


def _dataset_of_fit(fit: Fit | SmoothedFit) -> Dataset:
    solution = solution_of(fit)
    columns, weights = solution.observations()
    right = columns[1] if len(columns) > 1 else None
    return Dataset(
        columns[0],
        weights,
        right,
        about="The data of a fit.",
        model=solution.model.name,
        options=solution.options,
    )
