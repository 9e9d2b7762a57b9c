import pytest
from report.fabricated import failed, loaded, record

from faircenter.report.claims.table import CLAIMS
from faircenter.report.claims.verdict import DOES_NOT_HOLD, HOLDS, NOT_TESTED

TIMEOUT = failed("timeout")
EARLY_TIMEOUT = failed("timeout", seconds=60, time_limit=60)
NOT_FOUND = failed("not_found")
OK = {}


def took(seconds):
    return {"seconds": seconds}


def methods(es, dp, lp, points=({"t": 14}, {"k": 20}, {"n": 1000})):
    return [
        record("figure2", name, **point) | outcome
        for point in points
        for name, outcome in {"es": es, "dp": dp, "lp": lp}.items()
    ]


def huge(es, dp, lp, n=10**8):
    return methods(es, dp, lp, [{"n": n}])


def rounding(t, *outcomes):
    return [record("figure2", "lp", t=t, instance=i) | it for i, it in enumerate(outcomes)]


def shares(n, *baseline_seconds):
    return [
        record("table2", "ls0+dp", dataset=f"d{i}", n=n, details={"baseline_seconds": seconds})
        for i, seconds in enumerate(baseline_seconds)
    ]


def sizes(dataset="toy", **by_method):
    return [
        record("table2", f"ls0+{method}", dataset=dataset, centers=range(size))
        for method, size in by_method.items()
    ]


def extra(size, cost):
    return [record("table2", "ls0"), record("table2", "ls0+dp", centers=range(size), cost=cost)]


def powers(median, means, largest=5):
    return [
        record(experiment, algorithm, n=10**e, seconds=factor * 10 ** (e * power))
        for experiment, algorithm, factor, power in [
            ("figure3", "ls0+dp", 1e-4, median),
            ("figure5", "km+dp", 1e-7, means),
        ]
        for e in range(2, largest + 1)
    ]


def swaps(cost, **changes):
    return [record("swaps", "ls0"), record("swaps", "ls0(2)", cost=cost, **changes)]


def ls1(n, *outcomes):
    return [record("figure4", "es+ls1", n=n, instance=i) | it for i, it in enumerate(outcomes)]


def exact(brute_force, milp, n=100):
    outcomes = {"brute-force": brute_force, "milp": milp, "certified": OK}
    return [record("exact", name, n=n) | outcome for name, outcome in outcomes.items()]


def fpt(outcome, n=200):
    runs = [record("table2", name, n=n) | outcome for name in ("fpt-3", "fpt-submodular")]
    return [record("table2", "ls0", n=n), *runs]


# Claim, records, verdict, and a piece of the numbers given for it.
CASES = [
    ("lp-fastest", methods(took(2), took(3), took(1)), HOLDS, "LP is fastest at 3 of 3"),
    ("lp-fastest", methods(TIMEOUT, took(3), took(1)), HOLDS, "at 3 it has no answer"),
    ("lp-fastest", methods(took(1), took(3), took(2)), DOES_NOT_HOLD, "ES is fastest at 3 of 3"),
    ("lp-fastest", methods(OK, OK, NOT_FOUND | took(0.1)), DOES_NOT_HOLD, "LP is fastest at 0"),
    ("lp-fastest", methods(OK, OK, failed("error")), NOT_TESTED, "t = 14"),
    ("lp-fastest", methods(OK, OK, took(0.1), [{"t": 14}]), NOT_TESTED, "LP is fastest at 1 of 1"),
    ("rounding-fails", rounding(14, NOT_FOUND, NOT_FOUND, OK), HOLDS, "2 of 3 runs"),
    ("rounding-fails", rounding(14, NOT_FOUND, OK, OK), DOES_NOT_HOLD, "1 of 3 runs"),
    ("rounding-fails", rounding(8, NOT_FOUND), NOT_TESTED, "Up to t = 8: 1 not found"),
    ("rounding-fails", rounding(14, TIMEOUT, failed("skipped")), NOT_TESTED, "t = 14"),
    ("rounding-fails", rounding(10, OK, OK), NOT_TESTED, "0 of 2 runs"),
    ("methods-converge", huge(took(10), took(12), took(19)), HOLDS, "1.90 times"),
    ("methods-converge", huge(took(10), took(12), took(21)), DOES_NOT_HOLD, "2.10 times"),
    ("methods-converge", huge(TIMEOUT, OK, OK), DOES_NOT_HOLD, "median over 7,200 s"),
    ("methods-converge", huge(EARLY_TIMEOUT, took(50), took(50)), NOT_TESTED, "over 60.0 s"),
    ("methods-converge", huge(TIMEOUT, TIMEOUT, TIMEOUT), NOT_TESTED, "10⁸"),
    ("methods-converge", huge(OK, OK, OK, n=10**7), NOT_TESTED, "10⁸"),
    ("largest-in-an-hour", huge(OK, OK, took(3500)), HOLDS, "3,500 s"),
    ("largest-in-an-hour", huge(OK, OK, took(3700)), DOES_NOT_HOLD, "3,700 s"),
    ("largest-in-an-hour", huge(OK, failed("out_of_memory"), OK), DOES_NOT_HOLD, "out of memory"),
    ("largest-in-an-hour", huge(OK, OK, EARLY_TIMEOUT), NOT_TESTED, "1 timeout"),
    ("largest-in-an-hour", huge(OK, OK, OK, n=10**7), NOT_TESTED, "10⁸"),
    ("baseline-dominates", shares(10**4, 0.5, 0.95, 0.99), HOLDS, "median share is 95.0%"),
    ("baseline-dominates", shares(10**4, 0.5, 0.85, 0.99), DOES_NOT_HOLD, "in 1 of 3 runs"),
    ("baseline-dominates", shares(442, 0.5), NOT_TESTED, "median share is 50.0%"),
    ("dp-smallest", sizes(lp=10, es=8, dp=8), HOLDS, "1 of 1 dataset, and alone on 0"),
    ("dp-smallest", sizes(lp=9, es=9, dp=8) + sizes("x", lp=7, es=9, dp=8), DOES_NOT_HOLD, "on x"),
    ("dp-smallest", sizes(es=9, dp=8), NOT_TESTED, "LS0+LP"),
    ("extra-centres-pay", extra(8, 95), HOLDS, "0.950"),
    ("extra-centres-pay", extra(8, 101), DOES_NOT_HOLD, "0 of 1 run"),
    ("extra-centres-pay", extra(6, 100), NOT_TESTED, "leaves a quota unmet"),
    ("means-like-median", powers(1.2, 1), HOLDS, "1.20 for k-median and 1.00"),
    ("means-like-median", powers(1.8, 1), DOES_NOT_HOLD, "1.80 for k-median and 1.00"),
    ("means-like-median", powers(1, 1, largest=4), NOT_TESTED, "10⁵"),
    ("two-swaps", swaps(99.5), HOLDS, "0.50%"),
    ("two-swaps", swaps(97), DOES_NOT_HOLD, "3.00%"),
    ("two-swaps", swaps(100, cut_short=True), NOT_TESTED, "finished runs"),
    ("ls1-largest", ls1(40_000, TIMEOUT, took(500)), HOLDS, "1 ok, 1 timeout"),
    ("ls1-largest", ls1(40_000, took(9001)), DOES_NOT_HOLD, "9,001 s"),
    ("ls1-largest", ls1(40_000, {"cut_short": True}), NOT_TESTED, "1 cut short"),
    ("ls1-largest", ls1(10_000, OK), NOT_TESTED, "40,000"),
    ("exact-fails", exact(TIMEOUT, failed("out_of_memory")), HOLDS, "brute-force: 1 timeout"),
    ("exact-fails", exact(TIMEOUT, took(2)), DOES_NOT_HOLD, "2.00 s"),
    ("exact-fails", exact(EARLY_TIMEOUT, EARLY_TIMEOUT), NOT_TESTED, "two hours"),
    ("exact-fails", exact(failed("skipped"), TIMEOUT), NOT_TESTED, "1 skipped"),
    ("exact-fails", exact(OK, OK, n=30), NOT_TESTED, "n = 100"),
    ("exact-fails", exact(TIMEOUT, TIMEOUT, n=1000), NOT_TESTED, "n = 100"),
    ("fpt-impractical", fpt(TIMEOUT), HOLDS, "fpt-3: 1 timeout"),
    ("fpt-impractical", fpt({"cost": 180}), HOLDS, "1.800"),
    ("fpt-impractical", fpt({"cost": 105}), DOES_NOT_HOLD, "2 of 2 runs"),
    ("fpt-impractical", fpt(EARLY_TIMEOUT), NOT_TESTED, "two hours"),
    ("fpt-impractical", fpt(OK, n=30), NOT_TESTED, "123 rows"),
]


@pytest.mark.parametrize(
    ("name", "records", "verdict", "numbers"), CASES, ids=[f"{it[0]}: {it[2]}" for it in CASES]
)
def test_verdict(tmp_path, name, records, verdict, numbers):
    finding = CLAIMS[name].judge(loaded(records, tmp_path))
    assert finding.verdict == verdict
    assert numbers in " ".join(finding.numbers)


@pytest.mark.parametrize("name", CLAIMS)
def test_every_claim_has_a_case_for_each_verdict(name):
    assert {case[2] for case in CASES if case[0] == name} == {HOLDS, DOES_NOT_HOLD, NOT_TESTED}


@pytest.mark.parametrize("name", CLAIMS)
def test_no_records_test_no_claim(name):
    assert CLAIMS[name].judge([]).verdict == NOT_TESTED


def test_a_run_in_two_panels_counts_once(tmp_path):
    shared = [run | {"panel": panel} for run in rounding(14, NOT_FOUND) for panel in "kt"]
    finding = CLAIMS["rounding-fails"].judge(loaded([*shared, *rounding(10, OK)], tmp_path))
    assert "1 of 2 runs" in finding.numbers[0]
