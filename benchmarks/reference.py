"""Make finished runs of the presets the committed ones, in figures/reference/."""

import argparse
import gzip
import shutil
import sys
from collections.abc import Collection
from pathlib import Path

from benchmarks.headlines import ROOT, renew_pages
from faircenter.core.files import atomic_path
from faircenter.suite.report.items import REFERENCES, reference_records
from faircenter.suite.report.render import render_reference
from faircenter.suite.report.runs import Run, load_runs, values

PRESETS = tuple(dict.fromkeys(preset for preset, _ in REFERENCES))

_DRAWN = (".csv", ".md", ".tex", ".pdf", ".png", ".html")


def check_preset(preset: str, runs: list[Run]) -> None:
    """Raise ValueError unless the runs are complete, and one commit can make them again."""
    commits = sorted({run.commit or "an unknown commit" for run in runs if run.finished_at})
    if len(commits) != 1 or not commits[0].isalnum():
        raise ValueError(
            f"the records of {preset} come from {', '.join(commits) or 'no run'}, and not from one "
            "commit without local changes; commit, then run it with remeasure=true"
        )
    wanted = [run for run in runs if "skip" not in run.cuts]
    if never_tried := [run for run in wanted if run.status == "skipped" and run.n is None]:
        raise ValueError(f"{preset} is incomplete: {values(never_tried, 'message')[0]}")


def adopt(working_folder: Path, checkout: Path, presets: Collection[str] = PRESETS) -> None:
    """Nothing is replaced until all profiles of these presets have passed. The others stay."""
    sources: dict[Path, Path] = {}
    runs_of: dict[str, list[Run]] = {}
    for preset, hardware in REFERENCES:
        if preset not in presets:
            continue
        source = working_folder / "figures" / preset / hardware / "runs.csv"
        if not source.is_file():
            raise ValueError(f"there is no {source}; run the preset {preset} on {hardware} first")
        sources[checkout / reference_records(preset, hardware)] = source
        runs_of.setdefault(preset, []).extend(load_runs(source))
    for preset, runs in runs_of.items():
        check_preset(preset, runs)
    for target, source in sources.items():
        content = source.read_bytes()
        with atomic_path(target) as partial:
            partial.write_bytes(
                gzip.compress(content, mtime=0) if target.suffix == ".gz" else content
            )
        # A sweep that the preset no longer has must not stay behind.
        for path in target.parent.iterdir():
            if path.suffix in _DRAWN and path != target:
                path.unlink()
        shutil.rmtree(target.parent / "panels", ignore_errors=True)
    render_reference({target.parent: target for target in sources})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=Path(), help="where Snakemake ran")
    parser.add_argument(
        "--preset", action="append", choices=PRESETS, help="renew only this one; may be repeated"
    )
    arguments = parser.parse_args()
    try:
        adopt(arguments.folder, ROOT, arguments.preset or PRESETS)
        renew_pages(ROOT)
    except (ValueError, OSError) as error:
        sys.exit(f"faircenter: {error}")


if __name__ == "__main__":
    main()
