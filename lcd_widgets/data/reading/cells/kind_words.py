"""The words and signs by which a cell says how its row is censored."""

from __future__ import annotations

import re

from . import column_names

KINDS = ("exact", "left", "right", "interval")
# Without accents. A letter that means different kinds in different languages, as D does, is not here.
_WORDS = {
    "exact": """= == e f eq exact exactly exakt genau exacte exacto exacta exato exata esatto esatta dokładny
        dokładna dokładne pełna complete completed beobachtet observe observee observado observada osservato
        osservata waargenomen defaillance fallo guasto awaria uncensored unzensiert ongecensureerd nieocenzurowane
        nieocenzurowana none no keine aucune ninguna nessuna geen brak точно 精确""",
    "left": """< <= ≤ l lc lt left below before less links linker gauche izquierda izq esquerda sinistra sx vanster
        venstre lewa lewe lewy lewostronnie lewostronna lewostronne lewostronny слева 左""",
    "right": """> >= ≥ + r rc gt right above after greater rechts rechter droite derecha der direita destra dx hoger
        hojre høyre prawa prawe prawy prawostronnie prawostronna prawostronne prawostronny справа 右 withdrawn
        lost running""",
    "interval": """i ic int interval intervall intervalle intervalo intervallo intervallare between zwischen entre
        tussen przedział przedziałowa przedziałowe przedziałowy przedziałowo интервал 区间 区間""",
}
_KIND_OF = {word: kind for kind, words in _WORDS.items() for word in words.split()}
_CENSORED = re.compile(
    r"(?:ge)?[cz]ens\w*|o?cenzur\w*|цензур\w*|删失|打ち切り"
)  # also as the end of "linkszensiert"
_FILLERS = frozenset(
    ["a", "la", "le", "da", "de", "di", "en", "par", "per", "por", "the", "on", "than", "time", "value"]
)


def kind_of(cell: str) -> str | None:
    """None unless every word is understood: "left truncated" and "left the study" are no left-censoring."""
    if kind := _KIND_OF.get(cell.casefold()):
        return kind
    words = column_names.words_of(cell) - _FILLERS
    if words & column_names.NEGATIONS:
        rest = words - column_names.NEGATIONS
        return "exact" if rest and all(map(_CENSORED.fullmatch, rest)) else None
    others = {_KIND_OF.get(word) or _outcome(word) for word in words if word in _KIND_OF or _stem(word)}
    if not others:
        return "right" if words else None  # it says only "censored"
    return others.pop() if len(others) == 1 else None


def _stem(word: str) -> str:
    return _CENSORED.sub("", word)


def _outcome(word: str) -> str | None:
    if word in column_names.EVENTS:
        return "exact"
    return "right" if word in column_names.SURVIVALS else _KIND_OF.get(_stem(word))
