"""What a config asks for in vain is refused, or warned of."""

import pytest
from workdir import ROOT, curve

from faircenter.suite.messages import config_warnings
from faircenter.suite.suite import Suite

SWEEP = {"datasets": ["va"], "algorithms": ["certified-exact", "random"]}


@pytest.mark.parametrize("preset", [it.stem for it in sorted(ROOT.glob("config/presets/*.yaml"))])
def test_a_shipped_preset_gets_no_warning(workdir, preset):
    assert (
        config_warnings(Suite({"preset": preset, "hardware": "desktop,compute-node"}, ROOT)) == []
    )


@pytest.mark.parametrize(
    ("keys", "config", "words"),
    [
        ({"options": {"certified": {"gap": 0}}}, {}, "mine has options for certified, which it"),
        ({}, {"algorithms": "random,ls0"}, "`algorithms` names ls0, which no experiment lists"),
        ({}, {"add_algorithms": "ls0"}, "`add_algorithms` has no effect for ls0"),
        ({"timeout": 500}, {}, "`timeout` of mine (500) is cut to 60, which is the top-level"),
        ({"timeout": 50}, {"timeout": 5}, "`timeout` of mine (50) is cut to 5"),
        ({"threads": 8}, {}, "`threads` of mine (8) is cut to 1, which is that of the hardware"),
        ({"memory_mb": 4000000}, {}, "`memory_mb` of mine (4000000) is cut to 2000"),
    ],
)
def test_a_setting_without_effect_gets_a_warning(workdir, keys, config, words):
    workdir.preset({"mine": SWEEP | keys})
    (warning,) = config_warnings(workdir.suite(**config))
    assert words in warning


def test_the_tight_rows_own_timeout_is_watched_too(workdir):
    figure = curve(["dp"])["figure4"]
    workdir.preset({"figure2": figure | {"tight": {"panels": figure["panels"], "timeout": 61}}})
    (warning,) = config_warnings(workdir.suite())
    assert "figure2.tight (61) is cut to 60" in warning


def test_narrowing_on_purpose_gets_no_warning(workdir):
    workdir.preset({"mine": SWEEP | {"options": {"certified-exact": {"starts": 2}}, "timeout": 60}})
    assert config_warnings(workdir.suite(algorithms="random")) == []


def test_a_filter_that_leaves_no_run_at_all_is_refused(workdir):
    workdir.preset({"mine": SWEEP})
    with pytest.raises(ValueError, match=r"algorithms=ls0 leaves nothing.*certified-exact, random"):
        workdir.suite(algorithms="ls0")


@pytest.mark.parametrize("config", [{"algorithms": "random"}, {"datasets": "bank"}], ids=str)
def test_an_item_without_runs_is_drawn_only_where_it_replaces_nothing(workdir, config):
    beam = {"algorithms": ["ls0"], "datasets": ["va"]}
    workdir.preset({"mine": SWEEP, "beam": beam}, datasets=["va"])
    for name in ("beam.md", "mine.md"):
        workdir.write(f"figures/tiny/desktop/{name}", "drawn earlier")
    both = {"hardware": "tiny,desktop"}
    assert workdir.suite(**both).drawn_for("beam") == ["tiny", "desktop"]
    suite = workdir.suite(**both, **config)
    assert (suite.drawn_for("beam"), suite.drawn_for("mine")) == (["tiny"], ["tiny", "desktop"])
    (warning,) = config_warnings(suite)
    assert "leaves no run for beam" in warning
