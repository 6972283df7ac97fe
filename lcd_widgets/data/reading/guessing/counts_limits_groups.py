"""The columns that go with a sample: its counts, its detection limits, its groups."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise, permutations
from typing import Any

import numpy as np

from ..cells import column_names
from ..doubts import Answer, Doubt
from ..roles import detection_limits, events
from ..roles.layouts import LAYOUT_ROLES
from ..roles.roles import Roles
from ..table import Table, listing, quoted
from .column_kinds import MOST_GROUPS, Column, as_values, groups_in

YES_OR_NO = events.YES | events.NO
EVEN_SIZES = 0.1  # the relative spread below which a column of large numbers looks like study sizes


def names_weights(column: Column, numeric: list[Column]) -> bool:
    """A "weight" may be a body's, and a "w" a time of entry, so those names need plain company."""
    words = column_names.words_of(column.name)
    if words not in ({"weight"}, {"weights"}, {"w"}):
        return words == {"n"} or column_names.is_only(column.name, column_names.COUNTS)
    others = [each for each in numeric if each is not column]
    if words == {"weight"} and len(others) != 1 + all(each.has(column_names.END_WORDS) for each in others):
        return False
    times = [each for each in others if each.is_time]
    if any(column.never_above(time) and column.overlaps(time) for time in times) and not column.is_whole:
        return False
    plain = column_names.VALUES | column_names.END_WORDS | {"x"}
    beside_a_time = bool(times) and words != {"weight"}
    return beside_a_time or any(column_names.is_only(each.name, plain) for each in others)


def are_classes(left: Column, right: Column) -> bool:
    """Each interval begins where the one before it ends, or one unit later."""
    gaps = left.values[1:] - right.values[:-1]
    return len(gaps) > 1 and bool((gaps == 0).all() or (gaps == 1).all())


def _varying_numbers(columns: list[Column]) -> list[Column]:
    """Those that could be either side of a table of values and their counts."""
    numeric = [each for each in columns if each.is_numeric and not each.is_constant]
    return [each for each in numeric if not column_names.is_label(each.name)]


def _as_counts(values: Column, counts: Column) -> Answer:
    label = f"{quoted(counts.name)} counts {quoted(values.name)}"
    return Answer(label, {"column": values.name, "weights": counts.name})


def frequency_table(free: list[Column], measured: list[Column], doubts: list[Doubt]) -> dict[str, Any] | None:
    """Whole numbers beside distinct sorted values or classes, under names that do not say what they are."""
    numeric = _varying_numbers(free)
    if len(numeric) != 2 or any(names_weights(each, numeric) for each in numeric):
        return None
    values, counts = numeric[::-1] if numeric[1].has_intervals else numeric
    ordered = values.is_sorted or (values.has_intervals and values.is_distinct)
    named_otherwise = counts.has(column_names.VALUES | column_names.MEASURES | column_names.LIMITS)
    if not (ordered and counts.is_whole) or counts.is_flag or named_otherwise:
        return None
    if values.has(column_names.DATES) or (values.never_above(counts) and are_classes(values, counts)):
        return None
    weighted = _as_counts(values, counts)
    dosed = values.unit[:1].isalpha() and not values.has_intervals  # such as 10 mg, beside a response
    alone = [as_values(counts), as_values(values)]
    if (values.has_intervals or values.is_even) and not (values.is_row_number or dosed):
        text = (
            f"{quoted(counts.name)} is read as how often each value of {quoted(values.name)} occurs. It "
            "may be a measurement."
        )
        answers = (weighted, *alone)
    else:
        alone = alone if dosed or (values.counts_rows and values not in measured) else alone[::-1]
        text = (
            f"{quoted(alone[0].choices['column'])} is fitted, row by row. But {quoted(values.name)} is sorted and "
            f"{quoted(counts.name)} holds whole numbers, so this may be a table of values and their counts."
        )
        answers = (alone[0], weighted, alone[1])
    doubts.append(Doubt(text, answers))
    return dict(answers[0].choices)


def doubt_tabulation(fitted: str, numeric: list[Column], doubts: list[Doubt]) -> None:
    """Distinct values beside counts or shares, sorted by either, in any order of columns and among others."""
    for values, counts in permutations(_varying_numbers(numeric[:20]), 2):
        if fitted not in (values.name, counts.name) or counts.is_flag:
            continue
        commonest_first = len(counts.finite) > 4 and (np.diff(counts.finite) <= 0).all()
        if not (values.is_sorted or (commonest_first and values.is_distinct and values.name == fitted)):
            continue
        if counts.has(column_names.VALUES | column_names.MEASURES | column_names.DATES) or counts.is_even:
            continue
        shares = (counts.finite >= 0).all() and np.isclose(counts.finite.sum(), [1, 100], rtol=0.005).any()
        numbering = values.is_serial or values.has(column_names.DATES) or values.is_row_number
        if shares or (counts.is_whole and (values.name == fitted or not numbering)):
            text = (
                f"{quoted(fitted)} is fitted, row by row. But {quoted(values.name)} never repeats, and "
                f"{quoted(counts.name)} may say how often each of its values occurs."
            )
            row_by_row = as_values(values if values.name == fitted else counts)
            doubts.append(Doubt(text, (row_by_row, _as_counts(values, counts))))
            return


def below_flag(free: list[Column]) -> Column | None:
    """A column of signs such as <, or one whose name speaks of detection."""
    for column in free:
        if 0 < len(column.labels) <= 6 and detection_limits.are_qualifiers(column.labels):
            return column
    for column in free:
        named = column.has(column_names.BELOW | column_names.DETECTED) or (
            column.has(frozenset(["left"])) and column.has(column_names.CENSORINGS)
        )
        named = named or (column.has(column_names.LIMITS) and not column.is_constant)
        if named and column.labels and set(column.labels) <= YES_OR_NO:
            return column
    return None


def limit_for(values: Column, free: list[Column]) -> Column | None:
    """The column that is named a limit or, failing that, the only one with a number beside each ND."""
    numeric = [
        each for each in free if each.name != values.name and each.is_numeric and not each.has_nondetects
    ]
    named = [each for each in numeric if each.has(column_names.LIMITS) and not set(each.labels) <= {"0", "1"}]
    beside = [
        each for each in numeric if not (column_names.is_label(each.name) or each.counts_rows or each.is_flag)
    ]
    typical = np.median(values.finite) if len(values.finite) else -np.inf
    low = [each for each in beside if len(each.finite) and np.median(each.finite) <= typical]
    return named[0] if named else low[0] if len(low) == 1 and values.has_nondetects else None


def of_a_chosen_sample(table: Table, roles: Roles, free: list[Column]) -> Roles:
    """Only what the chosen column cannot be read without: the counts of its classes, and what marks its limits."""
    if not roles.column:
        return roles
    values = Column(table, roles.column)
    if values.has_intervals and not roles.weights:
        counts = (each for each in free if column_names.is_only(each.name, column_names.COUNTS | {"n"}))
        roles = replace(roles, weights=next((each.name for each in counts), None))
    limit = limit_for(values, free) if not roles.limit and (values.has_nondetects or roles.below) else None
    return replace(roles, limit=limit.name) if limit and limit.has(column_names.LIMITS) else roles


def of_a_guessed_sample(table: Table, roles: Roles, free: list[Column], doubts: list[Doubt]) -> Roles:
    """The roles, with the limits, counts and groups that the remaining columns seem to hold."""
    numeric = [each for each in free if each.is_numeric]

    def spare() -> list[Column]:
        return [each for each in free if each.name not in roles.by_column(table)]

    if roles.column:
        roles = _with_limits(Column(table, roles.column), roles, spare(), doubts)
    if not (roles.weights or roles.tested or roles.event_count):
        roles = replace(roles, weights=_counts(table, roles, spare(), numeric, doubts))
    if not roles.level:
        labels = [each for each in free if each in spare() or each.name == roles.group]
        _doubt_mixed_quantities(table, roles, labels, doubts)
    labelled = (
        each for each in spare() if not each.is_numeric or column_names.words_of(each.name) == {"group"}
    )
    groups = (each.name for each in labelled if len(groups_in(each.whole_column)) > 1)
    return replace(roles, group=roles.group or next(groups, None))


def _sample_of(table: Table, roles: Roles) -> Column:
    return Column(table, roles.column or roles.left or roles.time or roles.end or "")


def _with_limits(values: Column, roles: Roles, spare: list[Column], doubts: list[Doubt]) -> Roles:
    if not roles.below and (flag := below_flag(spare)):
        roles = replace(roles, below=flag.name)
    if not roles.limit and (roles.below or values.has_nondetects) and (limit := limit_for(values, spare)):
        roles = replace(roles, limit=limit.name)
        if not limit.has(column_names.LIMITS):
            text = (
                f"{quoted(limit.name)} is read as the detection limit of {quoted(values.name)}. If it is "
                "not, give the limit."
            )
            answer = Answer("It is the limit", {"column": values.name, "limit": limit.name})
            doubts.append(Doubt(text, (answer,)))
    return roles


def _mostly_ones(column: Column) -> bool:
    """As counts of tied rows are, and stages or grades seldom."""
    named = column.has(column_names.COVARIATES | column_names.OUTCOMES)
    return not (named or column.is_flag) and column.finite.min() == 1 and (column.finite == 1).mean() >= 0.5


def looks_like_counts(column: Column) -> bool:
    if (
        not column.is_whole
        or (column.is_code and not _mostly_ones(column))
        or column.is_constant
        or column.counts_rows
    ):
        return False
    return not (column_names.is_label(column.name) or column.has(column_names.MEASURES | column_names.DATES))


def _counts(
    table: Table, roles: Roles, spare: list[Column], numeric: list[Column], doubts: list[Doubt]
) -> str | None:
    """The column that says how often each row occurs, if any; with a doubt, unless its name and the table agree."""
    sample = _sample_of(table, roles)
    counts = next((each for each in spare if each.is_numeric and names_weights(each, numeric)), None)
    classes = roles.right is not None and are_classes(sample, Column(table, roles.right))
    one_each = any(
        column_names.is_label(each.name) or (not each.is_numeric and each.is_distinct) for each in spare
    )
    if counts:
        large = counts.finite.min(initial=np.inf) > 100
        sizes = large and counts.finite.std() < EVEN_SIZES * counts.finite.mean()
        tabulated = sample.is_sorted or sample.has_intervals or not roles.column
        vague = column_names.words_of(counts.name) == {"n"}
        if tabulated or not (one_each or sizes or (vague and not sample.is_whole)):
            return counts.name
        taken = not (vague and (one_each or sizes))
    else:
        whole = list(filter(looks_like_counts, spare))
        alone = len(whole) == 1 and not any(quoted(whole[0].name) in doubt.text for doubt in doubts)
        in_order = bool((np.diff(sample.finite) >= 0).all())
        from_one = alone and whole[0].finite.min() == 1  # as counts mostly are, and ages or sizes are not
        if len(spare) == 1:
            tabulated = bool(
                roles.left or (roles.time and (in_order or from_one)) or (roles.start and from_one)
            )
        else:  # among covariates, it takes more
            tabulated = (
                not roles.column and from_one and (in_order or _mostly_ones(whole[0])) and not one_each
            )
        if not (whole and (classes or (alone and tabulated))):
            return None
        counts, taken = whole[0], classes
    named = {role: name for role, name in roles.chosen().items() if role in LAYOUT_ROLES}
    answers = [
        Answer(f"{quoted(counts.name)} counts rows", {**named, "weights": counts.name}),
        Answer("Each row counts once", named),
    ]
    text = (
        f"{quoted(counts.name)} is {'read as' if taken else 'left unused, but may be'} how often each row "
        f"of {quoted(sample.name)} occurs."
    )
    text += " It may be a measurement of its own." * taken
    doubts.append(Doubt(text, tuple(answers if taken else answers[::-1])))
    return counts.name if taken else None


def doubt_words(sample: Column, free: list[Column]) -> Doubt | None:
    """In a long table some quantities may be words, such as a colour. Then one of the others is fitted."""
    if not sample.words.any():
        return None
    unusable = sample.words | (sample.coded[1] < 0)
    for column in free:
        labels, codes = column.coded
        if column.name == sample.name or len(labels) > min(MOST_GROUPS, len(codes) // 2):
            continue
        worded = [code for code in range(len(labels)) if unusable[codes == code].all()]
        others = [label for code, label in enumerate(labels) if code not in worded]
        if others and np.isin(codes[sample.words], worded).all():
            text = (
                f"{quoted(sample.name)} holds words where {quoted(column.name)} is "
                f"{listing(labels[code] for code in worded)}, so only the rows of {quoted(others[0])} are fitted."
            )
            only = (
                Answer(f"Only {quoted(each)}", {"group": column.name, "level": each}) for each in others[:4]
            )
            return Doubt(text, tuple(only))
    return None


def _doubt_mixed_quantities(table: Table, roles: Roles, spare: list[Column], doubts: list[Doubt]) -> None:
    """In a long table one column says what each row has measured."""
    sample = _sample_of(table, roles)
    for column in spare:
        labels, codes = column.coded
        few = 1 < len(labels) <= min(MOST_GROUPS, len(codes) // 2)
        if column.is_numeric or not few or column.has(column_names.COVARIATES):
            continue
        named_so = column.has(column_names.QUANTITIES)
        if named_so or _lie_apart(sample, codes, len(labels), _is_crossed(column, spare)):
            named = {role: name for role, name in roles.chosen().items() if role != "group"}
            each = (
                Answer(f"Only {quoted(label)}", {**named, "group": column.name, "level": label})
                for label in labels[:4]
            )
            text = (
                f"All rows of {quoted(sample.name)} are fitted together, but {quoted(column.name)} may say that they "
                f"measure different things: {listing(labels)}."
            )
            doubts.append(Doubt(text, (Answer("All rows together", named), *each)))
            return


def _is_crossed(column: Column, spare: list[Column]) -> bool:
    """Whether some other column has each of its labels once with each of this one's, as subjects would."""
    labels, codes = column.coded
    return any(
        len(other.coded[0]) * len(labels) == len(codes) == len(set(zip(codes, other.coded[1], strict=True)))
        for other in spare
        if other is not column
    )


def _lie_apart(sample: Column, codes: Any, count: int, crossed: bool) -> bool:
    """Whether some groups' values are further from each other than they are wide; if `crossed`, merely apart."""
    groups = [sample.values[(codes == code) & np.isfinite(sample.values)] for code in range(count)]
    ranges = sorted((group.min(), group.max()) for group in groups if len(group) > 2 - crossed)
    return any(b[0] - a[1] > (0 if crossed else max(a[1] - a[0], b[1] - b[0])) for a, b in pairwise(ranges))
