"""What can be rendered, and the files that each item writes. The Snakefile imports this."""


def table_files(name: str) -> tuple[str, ...]:
    return f"{name}.csv", f"{name}.md", f"{name}.tex"


def figure_files(name: str) -> tuple[str, ...]:
    """Its single panels are not among these, since the records decide which there are."""
    return f"{name}.pdf", f"{name}.png", f"{name}-figure.tex"


# An item in the paper's form comes with companions, which hold what we add.
ITEMS: dict[str, tuple[str, ...]] = {
    "table1": (*table_files("table1"), *table_files("table1-ours")),
    "table2": (
        *table_files("table2"),
        *table_files("table2-ours"),
        *table_files("table2-published"),
    ),
    "table3": table_files("table3"),
    "table4": table_files("table4"),
    **{
        name: (*figure_files(name), *figure_files(f"{name}-ours"))
        for name in ("figure2", "figure3", "figure4", "figure5")
    },
    "report": ("report.html",),
}

# Any other experiment is a sweep. `beam` is drawn as one, but belongs to the paper's report.
PAPER_EXPERIMENTS = (
    *("figure2", "figure3", "figure4", "figure5"),
    *("table2", "table4", "swaps", "exact", "optima", "beam"),
)

HARDWARE_FILES = (*figure_files("hardware"), "hardware.md")

# The preset whose sweeps are tracks of one contest, and which has a page of its own.
LEADERBOARD = "leaderboard"

# The folder of the committed records of each preset and hardware profile.
REFERENCES = {
    ("paper", "desktop"): "figures/reference",
    ("paper", "compute-node"): "figures/reference/compute-node",
    ("extended", "desktop"): "figures/reference/extended",
    (LEADERBOARD, "desktop"): "figures/reference/leaderboard",
}


def reference_records(preset: str, hardware: str) -> str:
    """Two files are packed, to keep megabytes out of a checkout.

    The leaderboard's answers have thousands of centres, and compute-node repeats the desktop runs.
    """
    is_packed = preset == LEADERBOARD or hardware == "compute-node"
    return f"{REFERENCES[preset, hardware]}/runs.csv" + ".gz" * is_packed


def is_sweep(experiment: str) -> bool:
    return experiment == "beam" or experiment not in PAPER_EXPERIMENTS


def sweep_files(name: str) -> tuple[str, ...]:
    return (*table_files(name), *figure_files(name), *table_files(f"{name}-ranking"))
