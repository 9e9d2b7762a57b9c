"""Write the measured figures of README.md and docs/performance.md from the committed records.

Each page marks its passages as `<!-- records: NAME -->` and `<!-- end -->`.
"""

import argparse
import re
import sys
from pathlib import Path

from benchmarks.committed import Records
from benchmarks.passages import PASSAGES
from faircenter.core.files import atomic_path

ROOT = Path(__file__).parents[1]
PAGES = ("README.md", "docs/performance.md")

_MARKED = re.compile(r"(<!-- records: (\S+) -->\n).*?(<!-- end -->)", re.DOTALL)


def renewed(text: str, records: Records) -> str:
    def passage(match: re.Match[str]) -> str:
        if match[2] not in PASSAGES:
            raise ValueError(f"there is no passage {match[2]}; choose from: {', '.join(PASSAGES)}")
        return f"{match[1]}{PASSAGES[match[2]](records).rstrip()}\n{match[3]}"

    return _MARKED.sub(passage, text)


def renew_pages(checkout: Path) -> None:
    records = Records.load(checkout)
    for page in PAGES:
        text = renewed((checkout / page).read_text(encoding="utf-8"), records)
        with atomic_path(checkout / page) as partial:
            partial.write_text(text, encoding="utf-8")


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    try:
        renew_pages(ROOT)
    except (ValueError, OSError) as error:
        sys.exit(f"faircenter: {error}")


if __name__ == "__main__":
    main()
