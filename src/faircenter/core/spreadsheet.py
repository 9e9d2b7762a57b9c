"""What a spreadsheet would run as a formula, so that every CSV writer guards the same cells."""

# Spreadsheets in East Asian locales also accept the full-width signs.
FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
