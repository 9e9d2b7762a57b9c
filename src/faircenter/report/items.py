"""What can be rendered, and the files that each item writes. The Snakefile imports this."""

ITEMS: dict[str, tuple[str, ...]] = {
    **{f"table{i}": (f"table{i}.csv", f"table{i}.md", f"table{i}.tex") for i in (1, 2, 3)},
    **{f"figure{i}": (f"figure{i}.pdf", f"figure{i}.png") for i in (2, 3, 4, 5)},
    "report": ("report.html",),
}

HARDWARE_FILES = ("hardware.pdf", "hardware.png", "hardware.md")
