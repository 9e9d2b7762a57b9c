"""From an experiment's keys to its instances, in the portions that make a job."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from itertools import product
from typing import Any, NamedTuple

from faircenter.problem import ALL_OBJECTIVES
from faircenter.suite.data.keys import demands_of
from faircenter.suite.data.spec import DatasetSpec
from faircenter.suite.planning.runs import AUTHORS_FAMILIES, Instance
from faircenter.suite.planning.settings import Settings
from faircenter.suite.planning.shelf import BY_DATASET
from faircenter.tables.modelling.demands import Demands

Entry = dict[str, Any]

# The keys under which a figure has further rows of panels: what their names start with, and the
# family of their instances.
FURTHER_ROWS = {"tight": ("tight", "planted"), "worst_case": ("worst-case", "worst-case")}


class Portion(NamedTuple):
    """`entry` holds the experiment's keys as they stand for these instances."""

    name: str
    entry: Entry
    instances: list[Instance]


def as_list(value: Any) -> list[Any]:
    return list(dict.fromkeys(value)) if isinstance(value, list) else [value]


def objectives_of(experiment: str, entry: Entry) -> list[str | None]:
    default = list(ALL_OBJECTIVES) if "set" in entry else "median"
    return [None] if experiment == "figure2" else as_list(entry.get("objective", default))


def portions(experiment: str, settings: Settings) -> Iterator[Portion]:
    entry = settings.experiments[experiment]
    if experiment in settings.sets:
        yield from _of_set(experiment, entry, settings)
        return
    if experiment in settings.sweeps:
        yield from _sweep(experiment, entry, settings.sweeps[experiment])
        return
    (objective,) = objectives_of(experiment, entry)
    if "instances" not in entry:
        for name, spec in settings.paper_datasets[experiment].items():
            shape = (None, len(spec.at_least), spec.k, objective)
            instance = Instance(*shape, spec=spec, quota_rule=_quota_rule(entry, spec))
            yield Portion(f"{experiment}-{name}", entry, [instance])
        return
    yield Portion(experiment, entry, list(_synthetic(experiment, entry, objective)))
    for key, (name, family) in FURTHER_ROWS.items():
        if key in entry:
            row = entry | entry[key] | {"family": family}
            instances = _synthetic(experiment, row, objective, prefix=f"{name}-")
            yield Portion(f"{experiment}-{name}", row, list(instances))


def _synthetic(
    experiment: str, entry: Entry, objective: str | None, prefix: str = ""
) -> Iterator[Instance]:
    grids = entry["panels"] if "panels" in entry else {"": entry["grid"]}
    panels: dict[tuple[int, int, int, str, int], list[str]] = {}
    for panel, grid in grids.items():
        family = grid.get("family", entry.get("family", "feasible"))
        if "largest_quota" in grid and family not in AUTHORS_FAMILIES:
            raise ValueError(f"{experiment}: `largest_quota` does not apply to the family {family}")
        for n, t, k in product(*(map(int, as_list(grid[axis])) for axis in "ntk")):
            asked = grid.get("largest_quota", 3) if family in AUTHORS_FAMILIES else 0
            largest = min(t, k) if isinstance(asked, str) else int(asked)
            panels.setdefault((n, t, k, family, largest), []).append(prefix + panel)
    for (n, t, k, family, largest), shown_in in sorted(panels.items()):
        if k > n:
            raise ValueError(f"{experiment} asks for k = {k} centres among n = {n} facilities")
        for replicate in range(int(entry["instances"])):
            point = (n, t, k, objective, replicate, tuple(shown_in))
            yield Instance(*point, family=family, largest_quota=largest or None)


def _quota_rule(entry: Entry, spec: DatasetSpec) -> str | None:
    """Without a lower quota, the rule would change nothing."""
    return entry.get("quota_rule") if any(spec.at_least) else None


def _sweep(sweep: str, entry: Entry, families: dict[str, list[DatasetSpec]]) -> Iterator[Portion]:
    for family, specs in families.items():
        instances: list[Instance] = []
        for spec in specs:
            own = _keys_for(entry, spec.name, family)
            instances += [
                replace(instance, swept_demands=demands, compares_radii="individually_fair" in own)
                for instance in _crossed(sweep, entry, spec, own.get("k", spec.k))
                for demands in _demands(own, spec)
            ]
        yield Portion(f"{sweep}.{family}", entry, instances)


def _keys_for(entry: Entry, dataset: str, family: str) -> Entry:
    """Those that may be given by dataset, as far as the sweep sets them for this one."""
    given = {key: entry.get(key) for key in BY_DATASET}
    own = {
        key: value.get(dataset, value.get(family)) if isinstance(value, dict) else value
        for key, value in given.items()
    }
    return {key: value for key, value in own.items() if value is not None}


def _demands(keys: Entry, spec: DatasetSpec) -> list[Demands]:
    """Each combination of the sweep's values. A key that it does not set is the dataset's."""
    choices = {key: keys.get(key, [value]) for key, value in asdict(spec.demands).items()}
    lists = (value if isinstance(value, list) else [value] for value in choices.values())
    combinations = (dict(zip(choices, values, strict=True)) for values in product(*lists))
    return as_list([demands_of(combination) for combination in combinations])


def _of_set(sweep: str, entry: Entry, settings: Settings) -> Iterator[Portion]:
    for family, specs in settings.sweeps[sweep].items():
        instances = [
            _listed(spec, objective, item)
            for spec in specs
            for objective, items in settings.sets[sweep][spec.name].items()
            if objective in objectives_of(sweep, entry)
            for item in items
        ]
        yield Portion(f"{sweep}.{family}", entry, instances)


def _listed(spec: DatasetSpec, objective: str, item: int | Entry) -> Instance:
    keys = item if isinstance(item, dict) else {"k": item}
    (demands,) = _demands(keys, spec)
    shape = (None, len(spec.at_least), int(keys["k"]), objective)
    return Instance(*shape, spec=spec, swept_demands=demands)


def _crossed(sweep: str, entry: Entry, spec: DatasetSpec, ks: Any) -> Iterator[Instance]:
    # With no lower quota, every scale would be the same problem.
    scales = as_list(entry.get("quota_scale", 1)) if any(spec.at_least) else [1]
    metrics = as_list(entry.get("metric", spec.metric))
    for metric, objective in product(metrics, objectives_of(sweep, entry)):
        changed = None if metric == spec.metric else metric
        for k, scale in product(_ks(sweep, spec, str(objective), ks), scales):
            shape = (None, len(spec.at_least), int(k), objective)
            rule = _quota_rule(entry, spec)
            yield Instance(*shape, spec=spec, metric=changed, quota_scale=scale, quota_rule=rule)


def _ks(sweep: str, spec: DatasetSpec, objective: str, ks: Any) -> list[int]:
    if ks != "published":
        return as_list(ks)
    if not (published := spec.published_ks(objective)):
        raise ValueError(
            f"{sweep} asks for every published k, but {spec.name} has no published cost "
            f"for the objective {objective}"
        )
    return published
