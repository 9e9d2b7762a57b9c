"""A table as a booktabs float, in ASCII so that any TeX engine and encoding will do."""

import re
import unicodedata

from faircenter.report.tables.model import Table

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

# The parts are boxed together and shrunk only if they would not fit the page.
_FLOAT = r"""% Needs \usepackage{booktabs,graphicx}.
\begin{table*}[tp]
\caption{<caption>}
\label{tab:<name>}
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
    filling = {
        "caption": latex_text(table.caption),
        "name": table.name,
        "parts": "\\\\\n\\noalign{\\medskip}\n".join(map(_tabular, table.parts())),
        "notes": "\n".join(map(latex_text, table.footnotes)),
    }
    return re.sub(r"<(\w+)>", lambda slot: filling[slot[1]], _FLOAT)


def latex_text(text: str) -> str:
    return _TOKENS.sub(_token, unicodedata.normalize("NFC", " ".join(text.split())))


def _tabular(table: Table) -> str:
    alignment = "".join("l" if column.left else "r" for column in table.columns)
    lines = [
        rf"\begin{{tabular}}[b]{{{alignment}}}",
        r"\toprule",
        *_group_lines(table),
        _row([latex_text(column.title) for column in table.columns]),
        r"\midrule",
        *(_row([latex_text(cell.text) for cell in row]) for row in table.rows),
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
