"""What a column's name suggests. Names are evidence, as whole words, and no list of them is complete.

So nothing here may be the only guard against a misreading: `guessing` doubts what the values leave open.
"""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


DURATIONS = _words(
    """time times t tte duration survival surv futime followup fu follow lifetime lifespan life tenure aval stop exit
    zeit dauer temps duree tiempo duracion tempo durata tijd duur suivi seguimiento czas ttf delai"""
)
UNITS_OF_TIME = _words(
    """seconds second sec secs minutes minute mins hours hour hrs days day weeks week wks months month mos years yrs
    cycles stunden tage wochen monate jahre heures jours semaines mois annees ans horas dias semanas meses anos ore
    giorni settimane mesi anni dagen weken maanden"""
)
ENTRIES = _words(
    """start tstart entry enter begin t0 time0 from truncation trunc beginn eintritt debut entree inicio entrada
    inizio"""
)
AGES = _words("age alter edad eta idade leeftijd wiek")
EVENTS = _words(
    """event events dead died death deceased delta failed failure fail fustat observed uncensored relapse relapsed
    recurrence progression progressed churn churned ereignis tod verstorben gestorben ausfall evenement deces decede
    evento muerte fallecido morte decesso obito overleden"""
)
SURVIVALS = _words("alive living survived suspended suspension lebt lebend vivant vivo")
CENSORINGS = _words("censored cnsr zensiert censure censurado censurato gecensureerd")
EITHER_WAY = _words("censor censors cens censoring zensur censura")  # textbooks use these for both codings
STATUSES = _words("status state outcome e d statut etat estado stato")
OUTCOMES = EVENTS | SURVIVALS | CENSORINGS | EITHER_WAY | STATUSES
OF_STATUS = _words("vital patient final last code flag indicator os pfs dfs dss rfs efs")
NEGATIONS = _words("not non no nicht un without kein ohne sans pas sin senza sem nao niet geen zonder")
FREE = _words("free frei libre libero livre vrij")  # "relapse-free" may flag the relapse, or its absence
BELOW = _words("nondetect nondetects nondetected nd bdl blq bloq bql undetected below under")
DETECTED = _words("detect detected detection quantified nachgewiesen detecte detectado")
LIMITS = _words("lod loq lloq dl mdl rl pql limit nachweisgrenze bestimmungsgrenze limite")
CONCENTRATIONS = _words("concentration conc ug mg ng ppm ppb mmol copies titer titre konzentration")
COUNTED_EVENTS = _words("d deaths failures fails relapses ereignisse ausfalle todesfalle muertes")
LOSSES = _words("withdrawn withdrawals lost losses removed suspended suspensions")
TOTALS = _words("tested examined inspected sampled total n getestet untersucht")
POSITIVES = _words("positive positives pos seropositive positiv positif positifs positivo positivos")
INSPECTIONS = _words("inspection inspected examination exam examined test tested screening sacrifice survey")
EXACT = _words("exact exakt genau exacte exacto exacta esatto esatta precies dokładna dokładny")
SIDES = _words("left right links rechts gauche droite izquierda derecha")
COUNTS = _words(
    "count counts freq frequency frequencies anzahl haufigkeit effectif effectifs frequence frecuencia frequenza aantal"
)
AMOUNTS = _words(  # these may count rows, or be the sample
    "qty quantity number units menge stuck nombre nb quantite cantidad quantita stuks liczba ilosc"
)
VALUES = _words(
    "value values result results measurement aval wert messwert ergebnis valeur valor valore waarde"
)
IDENTIFIERS = _words(
    "id ids identifier uid usubjid subjid seqn index idx rownames rowname unnamed zip postcode"
)
NUMBERINGS = _words(
    "no nr num number # row obs subject patient participant case record sample unit nummer numero"
)
DATES = _words("year date yr datum jahr annee fecha ano timestamp")
COVARIATES = _words(
    """sex gender male female group arm treatment treat treated trt rx cohort site batch species race smoker smoking
    marital region class condition geschlecht gruppe sexe groupe sexo grupo sesso gruppo geslacht groep płec grupa"""
)
MEASURES = AGES | _words(
    """height weight mass length width depth bmi price cost income salary score temperature temp pressure cholesterol
    glucose yield volume area speed grosse gewicht preis taille poids prix altura peso precio"""
)
QUANTITIES = _words(
    "variable parameter param paramcd measure metric analyte quantity key indicator units endpoint"
)

# Pairs of words for the two ends. After the sure ones come those that may as well be two measurements.
SURE_ENDS = [("left", "right"), ("lower", "upper"), ("l", "r"), ("l", "u"), ("lb", "ub"), ("ll", "ul")]
SURE_ENDS += [
    ("links", "rechts"),
    ("untergrenze", "obergrenze"),
    ("gauche", "droite"),
    ("inferior", "superior"),
]
OTHER_ENDS = [
    ("lo", "hi"),
    ("low", "high"),
    ("from", "to"),
    ("time1", "time2"),
    ("von", "bis"),
    ("desde", "hasta"),
]
END_WORDS = frozenset(word for pair in SURE_ENDS + OTHER_ENDS for word in pair)
OF_ENDS = DURATIONS | UNITS_OF_TIME | _words("bound bounds limit end endpoint edge interval class bin")


@lru_cache(maxsize=4096)
def words_of(name: str) -> frozenset[str]:
    """Without case, accents or a legend: "PatientID" is patient and id, and "status (1=dead)" is status."""
    name = re.sub(r"[(\[][^()\[\]]*[=:][^()\[\]]*[)\]]", " ", name[:200])
    name = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", name)
    letters = "".join(
        c for c in unicodedata.normalize("NFKD", name.casefold()) if not unicodedata.combining(c)
    )
    return frozenset(re.findall(r"[^\W_]+|#", letters))


def has(name: str, vocabulary: frozenset[str]) -> bool:
    """A number after a word does not change it: "status2" is a status."""
    return any(word in vocabulary or word.rstrip("0123456789") in vocabulary for word in words_of(name))


def is_only(name: str, vocabulary: frozenset[str]) -> bool:
    return bool(words_of(name)) and words_of(name) <= vocabulary


def is_time(name: str) -> bool:
    """Some compounds are written as one word: "survtime", "Überlebenszeit"."""
    compound = any(
        re.search(r"\w(time|zeit|dauer|tijd|duur|days|months)\d*$", word) for word in words_of(name)
    )
    return (has(name, DURATIONS | UNITS_OF_TIME) or compound) and not has(
        name, MEASURES | DATES - {"year"} | {"per"}
    )


def is_label(name: str) -> bool:
    return has(name, IDENTIFIERS) or is_only(name, NUMBERINGS)


def are_ends(left: str, right: str, pairs: list[tuple[str, str]]) -> bool:
    """Such as "lower bound" and "upper bound", but not "left eye" and "right eye"."""
    a, b = words_of(left), words_of(right)
    fitting = not a & b or bool(a & b & OF_ENDS)
    return fitting and any(a - b == {first} and b - a == {second} for first, second in pairs)
