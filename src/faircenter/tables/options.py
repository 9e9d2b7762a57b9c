"""What a user can say about a table. A flag and a dataset file's key share one name."""

import shlex
from dataclasses import dataclass

MAX_BYTES = 500_000_000
MAX_ROWS = 5_000_000
MAX_COLUMNS = 5_000
# Of an array, of vectors, or of sites times clients: 800 MB as float64.
MAX_ARRAY_ENTRIES = 100_000_000
# A column with more labels is a feature only if it is named.
MAX_UNASKED_CATEGORIES = 50

DATE_ORDERS = ("day-first", "month-first")


@dataclass(frozen=True)
class ReadOptions:
    """None means: find it out from the file. `header_row` counts from 1; 0 means no header."""

    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    header_row: int | None = None
    columns: tuple[str, ...] = ()
    decimal: str | None = None
    dates: str | None = None
    missing: tuple[str, ...] = ()
    categories: tuple[str, ...] = ()
    from_flags: bool = False
    skip_rows: tuple[int, ...] = ()
    order: tuple[str, ...] = ()

    def spell(self, option: str, value: str) -> str:
        """How this user would set `option`, for messages."""
        if self.from_flags:
            joint = "=" if value.startswith("-") else " "
            return f"--{option.replace('_', '-')}{joint}{shlex.quote(value)}"
        text = value if value.replace("-", "").isalnum() else repr(value)
        if option in ("features", "skip_rows"):
            text = value.replace(",", ", ")
        if option in ("missing", "categories", "features", "ignore", "skip_rows", "order"):
            text = f"[{text}]"
        return f"`{option}: {text}`" + (" under `read`" if hasattr(self, option) else "")
