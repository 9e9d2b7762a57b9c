"""Hardware profiles compared run for run, each against the first."""

from dataclasses import dataclass
from statistics import median

from faircenter.suite.report.equipment import hardware_note, is_clamped, measured
from faircenter.suite.report.measures import ratio
from faircenter.suite.report.runs import Run, distinct, group, made_here, times
from faircenter.suite.report.tables.model import Cell, Column, Table, number
from faircenter.suite.report.wording import (
    EXPERIMENTS,
    algorithms_in,
    counted,
    experiments_in,
    figures,
    label,
)

Pair = tuple[Run, Run]


@dataclass(frozen=True)
class Comparison:
    """The runs of two profiles, and those that were planned on both."""

    first: list[Run]
    second: list[Run]
    pairs: list[Pair]

    @property
    def names(self) -> tuple[str, str]:
        return self.first[0].hardware, self.second[0].hardware

    @property
    def same_machine(self) -> bool:
        """Memory is left out: it decides whether a run ends, not how fast."""
        had = [
            {(it.cpu, it.threads) for it in measured(runs)} for runs in (self.first, self.second)
        ]
        return bool(had[0]) and had[0] == had[1]

    def caption(self) -> str:
        first, second = self.names
        text = f"{counted(len(self.pairs), 'run')} planned on both {first} and {second}, of which "
        text += f"{len(timed(self.pairs)):,} finished on both. "
        if self.same_machine:
            clamped = any(map(is_clamped, self.first + self.second))
            text += (
                f"Both profiles {'were clamped to' if clamped else 'ran on'} the same machine, "
                "with the same CPU and threads: differences in time are noise, not hardware. "
            )
        return text.strip()

    def provenance(self) -> str:
        return hardware_note(self.first + self.second)


def compare(runs: list[Run]) -> list[Comparison]:
    profiles = [distinct(own) for own in group(made_here(runs), lambda run: run.hardware).values()]
    comparisons = []
    for other in profiles[1:]:
        partner = {run.identity: run for run in other}
        pairs = [(run, partner[run.identity]) for run in profiles[0] if run.identity in partner]
        comparisons.append(Comparison(profiles[0], other, pairs))
    return comparisons


def nothing_to_compare(runs: list[Run]) -> str:
    return f"A comparison needs the records of two hardware profiles. {hardware_note(runs)}"


def timed(pairs: list[Pair]) -> list[Pair]:
    return [pair for pair in pairs if len(times(pair)) == 2]


def speed_up(pair: Pair) -> float:
    return ratio(*times(pair))


def hardware_table(comparison: Comparison) -> Table:
    first, second = comparison.names
    columns = [
        Column("experiment", "Experiment", left=True),
        Column("algorithm", "Algorithm", left=True),
        Column("runs", "Runs"),
        *(Column(f"{name}_unfinished", "unfinished", name) for name in comparison.names),
        *(Column(f"{name}_seconds", "seconds", name) for name in comparison.names),
        Column("speed_up", "Speed-up"),
        Column("same_centers", "Same centres"),
    ]
    notes = [
        "A run is unfinished if it was stopped or skipped, failed, or had infeasible quotas. "
        "Seconds are summed over the runs that finished on both profiles. The speed-up is the "
        f"median over those runs of the time on {first} over the time on {second}."
    ]
    rows = [_row(pairs) for pairs in _by_curve(comparison.pairs)]
    caption, provenance = comparison.caption(), comparison.provenance()
    return Table("hardware", "Hardware profiles", caption, columns, rows, notes, [], provenance)


def _by_curve(pairs: list[Pair]) -> list[list[Pair]]:
    runs = [run for run, _ in pairs]
    curves: dict[tuple[str, str], list[Pair]] = {
        (experiment, name): []
        for experiment in experiments_in(runs)
        for name in algorithms_in(runs)
    }
    for pair in pairs:
        curves[pair[0].experiment, pair[0].algorithm].append(pair)
    return [curve for curve in curves.values() if curve]


def _row(pairs: list[Pair]) -> list[Cell]:
    run, both = pairs[0][0], timed(pairs)
    same = sum(first.centers == second.centers for first, second in both)
    return [
        Cell(EXPERIMENTS.get(run.experiment, run.experiment)),
        Cell(label(run.algorithm)),
        number(len(pairs)),
        *(number(sum(not pair[side].finished for pair in pairs)) for side in (0, 1)),
        *(
            number(sum(times(it[side] for it in both)) if both else None, figures)
            for side in (0, 1)
        ),
        number(median(map(speed_up, both)) if both else None, figures),
        Cell(f"{same} of {len(both)}"),
    ]
