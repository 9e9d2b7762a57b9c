"""A named set of instances: a file of config/sets/ that lists datasets, objectives and k."""

from typing import Any

from faircenter.suite.data.spec import DatasetSpec
from faircenter.suite.planning.shelf import BY_DATASET, Shelf

# Dataset, then objective, to the instances. Each is a k, or a mapping of `k` and its demands.
Listing = dict[str, dict[str, list[int | dict[str, Any]]]]

_SETTLED_BY_THE_SET = (*BY_DATASET, "quota_scale", "quota_rule", "metric")


def families_of_set(
    name: str, sweep: dict[str, Any], listing: Listing, shelf: Shelf
) -> dict[str, list[DatasetSpec]]:
    """The set's datasets by their files, narrowed by the sweep's `datasets` and `objective`."""
    if settled := [key for key in _SETTLED_BY_THE_SET if key in sweep]:
        raise ValueError(f"the sweep {name} has a set, which settles `{settled[0]}`; remove one")
    wanted = set() if "datasets" in sweep else set(listing)
    for entry in sweep.get("datasets", ()):
        if not (members := listing.keys() & {spec.name for spec in shelf.named(entry)}):
            raise ValueError(f"the sweep {name} lists {entry}, which is not in {sweep['set']}")
        wanted |= members
    objectives = sweep.get("objective")
    families: dict[str, list[DatasetSpec]] = {}
    for dataset, own in listing.items():
        asked = [objectives] if isinstance(objectives, str) else objectives or own
        if dataset in wanted and own.keys() & set(asked):
            if [spec.name for spec in shelf.named(dataset)] != [dataset]:
                raise ValueError(f"the set {sweep['set']} must name the members of {dataset}")
            (spec,) = shelf.use(dataset)
            families.setdefault(spec.path.stem, []).append(spec)
    if not families:
        raise ValueError(f"the sweep {name} leaves no instance of {sweep['set']}")
    return families
