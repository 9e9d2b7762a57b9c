"""A table as a booktabs float, in ASCII so that any TeX engine and encoding will do."""

import re
import unicodedata
from dataclasses import replace

from faircenter.suite.report.tables.model import Cell, Table

_SYMBOLS = {
    **{character: f"\\{character}" for character in "&%#{}_"},
    # Braces keep these from being read as the argument of the row break before them.
    **{character: f"{{{character}}}" for character in "[]*"},
    **{character: f"${character}$" for character in "<>|"},
    "$": r"\$",
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    '"': "\\texttt{\\char34}",
    "`": r"\textasciigrave{}",
    "–": "--",
    "…": r"\dots{}",
    "·": r"$\cdot$",
    "−": "$-$",
    "±": r"$\pm$",
    "†": r"$^\dagger$",
    "∞": r"$\infty$",
    "ζ": r"$\zeta$",
    "ε": r"$\varepsilon$",
    "ß": r"\ss{}",
    **{letter: f"\\{name}{{}}" for letter, name in zip("øØłŁ", "oOlL", strict=True)},
    "æ": r"\ae{}",
    "Æ": r"\AE{}",
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))
_TOKENS = re.compile(r"(?P<power>[⁰¹²³⁴⁵⁶⁷⁸⁹]+)|(?P<starred>(?:ζ|\bk)\*)|(?P<dash>-(?=-))|.")

_MOST_LINES = 60

# The parts are boxed together and shrunk only if they would not fit the page.
_FLOAT = r"""% Needs \usepackage{booktabs,graphicx}.
\begin{table*}[tp]
<caption>
\smallskip\centering\footnotesize
\setlength{\tabcolsep}{4pt}
\sbox0{\begin{tabular}[b]{@{}c@{}}
<parts>
\end{tabular}}
\ifdim\wd0>\linewidth\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi
\ifdim\ht0>0.75\textheight\sbox0{\resizebox{!}{0.75\textheight}{\usebox0}}\fi
\usebox0\par\medskip
\parbox{\linewidth}{<notes>}
\end{table*}
"""


def to_latex(table: Table) -> str:
    """One float, or several under one number if its parts would have to shrink past reading."""
    pieces = [
        replace(part, rows=part.rows[start : start + _MOST_LINES])
        for part in table.parts()
        for start in range(0, len(part.rows) or 1, _MOST_LINES)
    ]
    pages: list[list[Table]] = [[]]
    for piece in pieces:
        if pages[-1] and sum(len(it.rows) + 3 for it in [*pages[-1], piece]) > _MOST_LINES + 3:
            pages.append([])
        pages[-1].append(piece)
    return "".join(_float(table, page, at == 0, page is pages[-1]) for at, page in enumerate(pages))


def latex_text(text: str) -> str:
    return _TOKENS.sub(_token, unicodedata.normalize("NFC", " ".join(text.split())))


def _float(table: Table, parts: list[Table], first: bool, last: bool) -> str:
    name = re.sub(r"[^\w-]", "-", table.name, flags=re.ASCII)
    opening = f"\\caption{{{latex_text(table.caption)}}}\n\\label{{tab:{name}}}"
    filling = {
        "caption": opening if first else r"\addtocounter{table}{-1}\caption[]{Continued.}",
        "parts": "\\\\\n\\noalign{\\medskip}\n".join(map(_tabular, parts)),
        "notes": "\n".join(map(latex_text, table.footnotes if last else [])),
    }
    return re.sub(r"<(\w+)>", lambda slot: filling[slot[1]], _FLOAT)


def _cell(cell: Cell, spread_width: int) -> str:
    if not spread_width:
        return latex_text(cell.text)
    spread = rf"{{\tiny\makebox[{0.7 * spread_width:.1f}em][l]{{\,{latex_text(cell.spread)}}}}}"
    return latex_text(cell.text) + spread


def _tabular(table: Table) -> str:
    widths = table.spread_widths()
    alignment = "".join("l" if column.left else "r" for column in table.columns)
    lines = [
        rf"\begin{{tabular}}[b]{{{alignment}}}",
        r"\toprule",
        *_group_lines(table),
        _row(list(map(_cell, (Cell(column.title) for column in table.columns), widths))),
        r"\midrule",
        *(_row(list(map(_cell, row, widths))) for row in table.rows),
        r"\bottomrule",
        r"\end{tabular}",
    ]
    return "\n".join(lines)


def _group_lines(table: Table) -> list[str]:
    cells, rules, first = [], [], 1
    for name, width in table.spans():
        cells.append(rf"\multicolumn{{{width}}}{{c}}{{{latex_text(name)}}}")
        if name:
            rules.append(rf"\cmidrule(lr){{{first}-{first + width - 1}}}")
        first += width
    return [_row(cells), " ".join(rules)] if cells else []


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _token(match: re.Match[str]) -> str:
    if match["power"]:
        return f"$^{{{unicodedata.normalize('NFKC', match['power'])}}}$"
    if match["starred"]:
        return r"$\zeta^*$" if match[0] == "ζ*" else "$k^*$"
    return "-{}" if match["dash"] else _character(match[0])


def _character(character: str) -> str:
    if character in _SYMBOLS:
        return _SYMBOLS[character]
    if character.isascii() and character.isprintable():
        return character
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    # pdflatex stops at a character that it has no font for.
    return f"{{[U+{ord(character):04X}]}}"
