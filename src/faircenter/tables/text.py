"""From bytes to text, and the form in which names and values are compared."""

import codecs
import re
import unicodedata
from collections.abc import Sequence

from faircenter.tables.errors import DatasetError
from faircenter.tables.options import ReadOptions

CURRENCY = r"(?:[a-z]{0,2}\$|[€£¥₹₩₽₺円元원]|chf|eur|usd|gbp|sek|nok|dkk|pln|inr|jpy|cad|aud|kr\.?)"

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "mac-roman", "cp850", "gbk", "cp932", "cp949", "big5")
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\ufeff]|\x1b\\[[0-9;]*m")
_GAP = re.compile(
    r"|\?|[-–—.]+|n/?a|n\.a\.|nan|nat|null|<na>|#(n/a|div/0!|value!|ref!|name\?|num!|null!)"
)
is_gap = _GAP.fullmatch
_LETTER = "A-Za-zÀ-ÖØ-öø-ÿŠšŽžŒœ"
# What text from another code page, or UTF-8, looks like when it is read as Windows-1252.
_NOT_WESTERN = re.compile(
    rf"[^\x00-\x7f{_LETTER}€£¥°²³µ½ªº§©®™±×·´‘’‚“”„«»–—…•¡¿\xa0]"
    r"|[À-ÖØ-öø-ÿ]{3}|[a-zß-öø-ÿ][À-ÖØ-ÞŠŽŒ]|[ÂÃ][\xa0-\xbf]|â€"
    rf"|[{_LETTER}][€£¥²³½ªº§©®™±‚„«»“”•¡¿][{_LETTER}]|[£¥³][{_LETTER}]{{2}}"
    rf"|(?<![{_LETTER}])(?![àéèåÅÀÉ]\b)[À-ÖØ-öø-ÿ]+(?![{_LETTER}])"
)


def fold(text: str) -> str:
    """Drop what a reader would not tell apart: case, spacing and how accents are stored."""
    if not text.isascii() or "\x1b" in text:
        text = unicodedata.normalize("NFKC", _INVISIBLE.sub("", text)).replace("’", "'")
    return " ".join(text.casefold().split())


def fold_all(texts: Sequence[str]) -> list[str]:
    """A million numbers need no folding, and so no copies."""
    joined = "".join(texts)
    if joined.isascii() and not re.search(r"[A-Z\x00-\x20]", joined):
        return list(texts)
    return list(map(fold, texts))


def words(name: str) -> str:
    """A column's name as lower-case words, however they were joined."""
    name = re.sub(r"(#|№)$", " number", name)
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()))


def decode(data: bytes, options: ReadOptions, notes: list[str]) -> str:
    """The text of a file, without its byte-order mark and the NULs that pad fixed-width fields."""
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    encoding = options.encoding or marked or _unmarked_utf16(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise DatasetError(f"unknown encoding {encoding!r}; try {', '.join(_CODE_PAGES)}") from None
    except UnicodeError as error:
        place = getattr(error, "start", 0)
        if encoding:
            raise DatasetError(
                f"line {_line_at(data, place)} is not valid {encoding}; save the file as UTF-8, "
                f"or name its encoding with {options.spell('encoding', 'NAME')}"
            ) from None
        text = _decode_legacy(data, place, options, notes)
    return text.replace("\ufeff", "").replace("\x00", "").rstrip("\x1a")


def is_unicode(data: bytes) -> bool:
    """Whether the bytes show their own encoding, by a mark or by being valid UTF-8."""
    return data.startswith(tuple(_MARKS)) or _fits(data, "utf-8")


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > max(len(data[:2000]) / 5, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_legacy(data: bytes, place: int, options: ReadOptions, notes: list[str]) -> str:
    """No file says which code page it uses. Only Western text is plain enough to recognise."""
    text = data.decode("cp1252", "replace")
    odd = _NOT_WESTERN.search(text)
    if not odd:
        sample = _cell_at(data, place).decode("cp1252")
        notes.append(
            f"not UTF-8, so read as Windows-1252, where line {_line_at(data, place)} has "
            f"{sample!r}; if that is wrong, use {options.spell('encoding', 'NAME')}"
        )
        return text
    if _mostly_utf8(data):
        sample = _cell_at(data, place).decode("utf-8", "replace")
        raise DatasetError(
            f"the file is UTF-8 except for {sample!r} on line {_line_at(data, place)}, which is "
            "in another encoding; retype that cell"
        )
    cell = _cell_at(data, odd.start())
    pages = [page for page in _CODE_PAGES if _fits(data, page)]
    readings = [f"{cell.decode(page, 'replace')[:30]!r} in {page}" for page in pages]
    raise DatasetError(
        f"the encoding is not UTF-8, and the file does not say which it is. Line "
        f"{_line_at(data, odd.start())} reads {', '.join(readings)}. Name the right one with "
        f"{options.spell('encoding', 'NAME')}"
    )


def _mostly_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - broken > 2 * broken


def _fits(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def _line_at(data: bytes, place: int) -> int:
    return max(data.count(b"\n", 0, place), data.count(b"\r", 0, place)) + 1


def _cell_at(data: bytes, place: int) -> bytes:
    # None of these bytes is ever the second half of a double-byte character.
    before = re.split(rb'[\r\n\t,;"]', data[max(0, place - 4000) : place])[-1]
    return before + re.split(rb'[\r\n\t,;"]', data[place : place + 4000])[0]
