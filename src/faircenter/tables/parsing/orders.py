"""Labels that have an order: the answer scales of questionnaires."""

import re
from collections.abc import Collection

# The same opinion in its negative and its positive form.
_POLES = [
    ("disagree", "agree"),
    ("disapprove", "approve"),
    ("oppose", "support|favou?r"),
    ("dissatisfied|unsatisfied", "satisfied"),
    *((f"un{word}", word) for word in ("likely", "important", "favou?rable", "happy")),
    ("negative", "positive"),
]
_STRENGTHS = [
    "slightly|a little|mildly",
    "somewhat|tend to|rather|partly|partially|moderately|fairly",
    "mostly|quite",
    "",
    "strongly|very",
    "completely|totally|fully|extremely|entirely|very strongly",
]
_MIDDLE = re.compile(r"neutral|neither( .* n?or .*)?|undecided|indifferent")
_LADDERS = [
    [
        "never",
        "rarely|seldom",
        "sometimes|occasionally",
        "often|frequently",
        "very often",
        "always",
    ],
    [
        "very (poor|bad)",
        "poor|bad",
        "fair|average|ok|okay|neutral|indifferent|neither good nor (bad|poor)",
        "good",
        "very good",
        "excellent",
    ],
    [
        f"({word})( \\w+)?"
        for word in ("not at all", "slightly|not (so|very)", "somewhat|moderately")
    ]
    + [f"{word}( \\w+)?" for word in ("very", "extremely")],
]
_NO_ANSWER = re.compile(
    r"((i )?(don'?t|do not) know|not sure|unsure|no (opinion|answer)|not applicable|refused"
    r"|(i )?prefer not to (say|answer)|can'?t say|does not apply|unknown|missing|[ /,]|n/?a)+"
)
_NUMBERED = re.compile(r"\(?(\d\d?)\b\)?[-–=.: ]*\(?(\D*?)\)?|(\D+?)[-–=: ]*\(?(\d\d?)\)?")
# No scale has more labels, so a column that does is not looked at.
_MOST_LABELS = 20


def is_no_answer(key: str) -> bool:
    return bool(_NO_ANSWER.fullmatch(key))


def known_levels(keys: Collection[str]) -> dict[str, float]:
    """The rank of each label, if all of them but "don't know" and its kin lie on a known scale."""
    if len(keys) > _MOST_LABELS:
        return {}
    answers = {key for key in keys if not is_no_answer(key)}
    levels = _numbered(answers) or _best_scale(answers)
    return levels if len(levels) == len(answers) > 1 else {}


def off_scale(keys: Collection[str]) -> list[str]:
    """The labels that keep a column off the scale on which most of its labels lie."""
    if len(keys) > _MOST_LABELS:
        return []
    answers = {key for key in keys if not is_no_answer(key)}
    levels = _best_scale(answers)
    return sorted(answers - levels.keys()) if len(levels) > max(2, len(answers) / 2) else []


def _best_scale(keys: Collection[str]) -> dict[str, float]:
    scales = [_two_sided(keys, *poles) for poles in _POLES]
    return max([*scales, *(_one_sided(keys, ladder) for ladder in _LADDERS)], key=len)


def _two_sided(keys: Collection[str], against: str, towards: str) -> dict[str, float]:
    """One step from the middle for each strength in use, on both sides alike."""
    found = {
        key: (sign, strength)
        for key in keys
        for sign, pole in ((-1, against), (1, towards))
        for strength, words in enumerate(_STRENGTHS)
        if re.fullmatch(f"(i )?(({words}) ?({pole})|({pole}) ?({words}))", key)
    }
    used = sorted({strength for _, strength in found.values()})
    levels = {key: sign * (used.index(strength) + 1.0) for key, (sign, strength) in found.items()}
    return levels | {key: 0.0 for key in keys if levels and _MIDDLE.fullmatch(key)}


def _one_sided(keys: Collection[str], ladder: list[str]) -> dict[str, float]:
    steps = {key: i for key in keys for i, words in enumerate(ladder) if re.fullmatch(words, key)}
    if len(set(steps.values())) < len(steps):
        return {}  # "Very good" and "very bad" are not one step.
    used = sorted(steps.values())
    return {key: used.index(step) + 1.0 for key, step in steps.items()}


def _numbered(keys: Collection[str]) -> dict[str, float]:
    """Labels that carry their rank, as in "1 - Strongly disagree", "2", "3"."""
    parts = {key: found for key in keys if (found := _NUMBERED.fullmatch(key))}
    words = {key: found[2] or found[3] or "" for key, found in parts.items()}
    if len(parts) < len(keys) or not _best_scale(set(words.values())):
        return {}
    ranks = {key: float(found[1] or found[4]) for key, found in parts.items()}
    return {} if any(map(is_no_answer, words.values())) else ranks
