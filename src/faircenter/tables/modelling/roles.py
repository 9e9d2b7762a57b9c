"""What a column is for: a measurement, a label, or nothing to compare rows by."""

import re
from itertools import compress

import numpy as np

from faircenter.tables.errors import listing
from faircenter.tables.options import MAX_UNASKED_CATEGORIES
from faircenter.tables.parsing.columns import Column
from faircenter.tables.parsing.units import mixed_units
from faircenter.tables.text import words

_FEW = 10
# What sums in float64, or a spreadsheet's 15 digits, leave of equal values.
_ROUNDING = 1e-14
_CODE_NAME = re.compile(
    r"(.* )?(id|uuid|key|code|zip|postcode|zipcode|postal|plz|postleitzahl)|id .*"
    r"|(.* )?(fips|sku|isbn|ssn|ean|upc)|(state|county)fp\d*|zcta\w*|zip ?\d"
)
# Census tracts are codes, though written with decimals.
_TRACT_NAME = re.compile(r"(census ?)?tract(ce)? ?(\d*|id|code|number)")
_THING = (
    "object|user|store|shop|customer|cust|client|member|person|patient|subject|participant"
    "|respondent|response|resp|student|employee|emp|household|hh|case|record|rec|row|serial|seq"
    "|order|invoice|account|acct|ticket|product|item|site|station|school|branch|parcel|sample"
)
# Any other name that ends in "id" is taken for one if no two rows share a value.
_WORD_IN_ID = re.compile(r".*([aou]id|acid|bid|kid|mid|[ao]lid|[bdg]rid|[ai]pid|covid|rigid)")
_PERSONAL_NAME = re.compile(
    r"(first|last|given|family|full|middle|sur|fore) ?name|vorname|nachname|prénom"
    r"|(.* )?(e ?mail( address)?|(phone|telephone|mobile) number)"
)
_REMARK_NAME = re.compile(r"(.* )?(comment|note|remark)s?")
_IDENTIFIER_NAME = re.compile(
    r"(.* )?(no|nr|nbr|number|\w*nummer|name|phone|telephone|tel|telefon|mobile)"
    r"|index|row|unnamed \d+|"
)


def why_useless(column: Column) -> str | None:
    if not column.present:
        return "empty"
    if column.kind == "text" or column.strays.any():
        # A column with a tick in some rows and nothing in the others has two categories.
        constant = column.distinct == 1 and not column.gaps.any()
    else:
        constant = spread(column) <= _ROUNDING
    return "constant" if constant else None


def spread(column: Column) -> float:
    """The range of the numbers as a share of their size. Whole ones are exact: 0 or 1."""
    low, high = np.nanmin(column.numbers), np.nanmax(column.numbers)
    if low == high or not (column.numbers % 1 > 0).any():
        return float(low != high)
    return float((high - low) / max(abs(low), abs(high)))


def why_unsuitable(column: Column) -> str | None:
    if column.levels:
        return None
    if _is_free_text(column) and not column.listed:
        return "free text"
    if is_identifier(column) and not column.listed:
        units = mixed_units(column.filled_keys) if column.kind == "text" else []
        return f"mixes the units {listing(units)}" if units else "identifier"
    if is_categorical(column) and column.labels > MAX_UNASKED_CATEGORIES:
        return f"{column.labels:,} different labels"
    if labels_all_differ(column) and not column.strays.any():
        return "identifier"
    return None


def labels_all_differ(column: Column) -> bool:
    """Then every row is equally far from every other."""
    return is_categorical(column) and not column.listed and column.distinct == column.present > 2


def _is_free_text(column: Column) -> bool:
    """Remarks that hardly repeat, unlike the long answers of a questionnaire."""
    if column.kind != "text" or 2 * column.distinct <= column.present:
        return False
    lengths = [len(key.split()) for key in column.filled_keys]
    return bool(_REMARK_NAME.fullmatch(_words(column.name)) or np.median(lengths) > 4)


def is_identifier(column: Column) -> bool:
    name, distinct, present = _words(column.name), column.distinct, column.present
    if column.kind == "text" and _PERSONAL_NAME.fullmatch(name) and distinct > 3:
        return True  # However many people share one.
    if column.kind == "numbers" and _are_long_codes(column) and distinct > max(0.8 * present, 4):
        return True
    if column.kind == "times":
        return False
    if _TRACT_NAME.fullmatch(name) and 2 * distinct > present:
        return True
    if name.endswith("id") and not _WORD_IN_ID.fullmatch(name) and distinct == present > 4:
        name = "id"
    if (_CODE_NAME.fullmatch(name) or _IDENTIFIER_NAME.fullmatch(name)) and 2 * distinct > present:
        return column.kind == "text" or not (column.numbers % 1 > 0).any()
    if column.kind == "text":
        return distinct == present > 2 or distinct > max(0.8 * present, _FEW)
    if column.kind == "dates" or distinct < present or present < 5:
        return False
    digits = [text for text in column.texts if text.isdecimal()]
    first, last = np.nanmin(column.numbers), np.nanmax(column.numbers)
    # In a short table, a run of whole numbers may well be measurements.
    counts_rows = last - first == present - 1 and present >= (_FEW if first in (0, 1) else 50)
    return len(digits) == present and bool(counts_rows or _zero_padded(column, 2))


def is_unnamed_index(column: Column, names: list[str]) -> bool:
    """What pandas and R write before the named columns. Years are worth comparing."""
    if column.name != "column1" or names[1:2] in ([], ["column2"]) or column.kind != "numbers":
        return False
    years = ((column.numbers >= 1800) & (column.numbers <= 2100)).all()
    unique = column.distinct == len(column.codes) > 4
    return unique and not years and all(map(str.isdecimal, column.texts))


def _are_long_codes(column: Column) -> bool:
    """Phone and account numbers: many digits, always as many or after a plus or a zero."""
    keys = column.filled_keys
    if not all(re.fullmatch(r"\+?\d{9,}|0[1-9]\d{7,}\.\d+", key.replace(" ", "")) for key in keys):
        return False
    return len({len(key.replace(" ", "")) for key in keys}) == 1 or any(
        key[0] in "+0" for key in keys
    )


def is_categorical(column: Column) -> bool:
    if column.levels or column.kind == "times":
        # Between two values there is no order to respect.
        return column.distinct <= 2
    if column.kind != "numbers":
        return column.kind == "text"
    name = _words(column.name)
    if _CODE_NAME.fullmatch(name) or _TRACT_NAME.fullmatch(name) or _zero_padded(column, 4):
        return True
    return bool(column.strays.any()) and _has_labels(column)


def _has_labels(column: Column) -> bool:
    """1, 2, "more" is a scale and 250, V57 are codes, but a word among measurements is a slip."""
    if column.distinct <= _FEW:
        return bool(column.strays[column.codes].sum() > max(1, 0.05 * column.present))
    strays = compress(column.keys, column.strays)
    return sum(bool(re.fullmatch(r"[a-z]+\d\S*", key)) for key in strays) > 3


def _zero_padded(column: Column, digits: int) -> bool:
    return bool(re.search(rf"\x000\d{{{digits - 1},}}\x00", "\0".join(["", *column.texts, ""])))


def _words(name: str) -> str:
    """With run-together names taken apart: userid is "user id", and storenum "store number"."""
    name = re.sub(rf"\b({_THING}|geo|[fgopu]|[gu]u) ?id ?\d*$", r"\1 id", words(name))
    name = re.sub(rf"\b({_THING}|zip|post|area)(key|code)$", r"\1 \2", name)
    return re.sub(rf"\b({_THING}) ?(num|no|nr|nbr|number)$", r"\1 number", name)
