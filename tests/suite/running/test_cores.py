"""Which CPUs jobs get, on made-up machines."""

import os
import tempfile
from contextlib import ExitStack

import psutil
import pytest

from faircenter.suite.running import locks, topology
from faircenter.suite.running.machine import machine_memory_mb
from faircenter.suite.running.topology import cores_behind, cpu_quota

FAR_SIBLINGS = ["0,4", "1,5", "2,6", "3,7"] * 2
NEAR_SIBLINGS = [f"{cpu // 2 * 2}-{cpu // 2 * 2 + 1}" for cpu in range(8)]


class Waits(Exception):
    pass


def refuse_to_wait(_):
    raise Waits


class Machine:
    def __init__(self, root, jobs):
        self.root, self.jobs, self.affinity = root, jobs, set()

    def write(self, files):
        for name, text in files.items():
            (self.root / name).parent.mkdir(parents=True, exist_ok=True)
            (self.root / name).write_text(f"{text}\n")

    def build(self, siblings, sockets=1):
        self.affinity = set(range(len(siblings)))
        for cpu, listed in enumerate(siblings):
            folder = f"sys/devices/system/cpu/cpu{cpu}/topology"
            self.write({f"{folder}/thread_siblings_list": listed})
            self.write({f"{folder}/physical_package_id": cpu % sockets})

    def start(self, wanted):
        """The CPUs, threads and recorded cores of a job that goes on to the end of the test."""
        before = self.affinity
        threads = self.jobs.enter_context(locks.own_cores(wanted))
        had = sorted(self.affinity), threads, cores_behind(threads)
        self.affinity = before
        return had


@pytest.fixture
def machine(tmp_path, monkeypatch):
    with ExitStack() as jobs:
        fake = Machine(tmp_path, jobs)
        monkeypatch.setattr(topology, "ROOT", tmp_path)
        monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
        monkeypatch.setattr(locks.time, "sleep", refuse_to_wait)
        monkeypatch.setattr(os, "sched_getaffinity", lambda _: fake.affinity, raising=False)
        monkeypatch.setattr(
            os, "sched_setaffinity", lambda _, it: setattr(fake, "affinity", set(it)), raising=False
        )
        yield fake


@pytest.mark.parametrize(
    ("siblings", "first", "second"),
    [(FAR_SIBLINGS, [0, 1], [2, 3]), (NEAR_SIBLINGS, [0, 2], [4, 6])],
)
def test_no_two_threads_share_a_physical_core(machine, siblings, first, second):
    machine.build(siblings)
    assert [machine.start(2), machine.start(2)] == [(first, 2, 2), (second, 2, 2)]
    with pytest.raises(Waits):
        machine.start(1)
    machine.jobs.close()
    assert machine.affinity == set(range(8))
    assert machine.start(4) == (first + second, 4, 4)


@pytest.mark.parametrize(("wanted", "cpus"), [(6, [0, 1, 2, 3, 4, 6]), (20, list(range(8)))])
def test_a_job_larger_than_the_machine_records_its_fewer_cores(machine, wanted, cpus):
    machine.build(NEAR_SIBLINGS)
    assert machine.start(wanted) == (cpus, len(cpus), 4)


def test_a_scheduler_grants_two_cores_as_four_cpus(machine):
    machine.build(FAR_SIBLINGS)
    machine.affinity = {2, 3, 6, 7}
    assert machine.start(4) == ([2, 3, 6, 7], 4, 2)
    machine.affinity = {7}
    with pytest.raises(Waits):
        machine.start(1)


def test_a_job_stays_on_one_socket_while_one_has_room(machine):
    machine.build(list(range(8)), sockets=2)
    assert [machine.start(count)[0] for count in (3, 3, 2)] == [[0, 2, 4], [1, 3, 5], [6, 7]]


def test_a_system_that_hides_its_topology_has_a_core_for_each_cpu(machine):
    machine.affinity = {3, 5}
    assert machine.start(4) == ([3, 5], 2, 2)


def test_jobs_take_turns_where_none_can_be_pinned(machine, monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: 8)
    monkeypatch.setattr(psutil, "cpu_count", lambda logical: 4)
    monkeypatch.delattr(os, "sched_getaffinity")
    monkeypatch.delattr(os, "sched_setaffinity")
    assert machine.start(4) == ([], 4, 4)
    with pytest.raises(Waits):
        machine.start(1)


def test_nodes_that_share_a_temporary_folder_do_not_wait_for_each_other(machine):
    machine.build([0])
    for node in "ab":
        machine.write({"proc/sys/kernel/random/boot_id": node})
        assert machine.start(1) == ([0], 1, 1)


def groups(machine, membership, files):
    machine.write({f"sys/fs/cgroup/{name}": text for name, text in files.items()})
    machine.write({"proc/self/cgroup": membership})


VERSION_1 = "5:cpuset:/\n4:cpu,cpuacct:/docker/abc\n0::/"


@pytest.mark.parametrize(
    ("membership", "files", "quota"),
    [
        ("0::/", {"cpu.max": "250000 100000"}, 2.5),
        ("0::/", {"cpu.max": "max 100000"}, float("inf")),
        ("0::/a/b", {"a/cpu.max": "100000 50000", "a/b/cpu.max": "300000 100000"}, 2),
        ("0::/a", {"other/cpu.max": "100000 100000"}, float("inf")),
        (VERSION_1, {"cpu/cpu.cfs_quota_us": 150000, "cpu/cpu.cfs_period_us": 100000}, 1.5),
        (VERSION_1, {"cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 100000}, float("inf")),
    ],
)
def test_the_tightest_quota_is_found(machine, membership, files, quota):
    groups(machine, membership, files)
    assert cpu_quota() == quota


@pytest.mark.parametrize(("quota", "had"), [(250, ([0, 1], 2, 2)), (50, ([0], 1, 0.5))])
def test_all_jobs_together_stay_within_the_quota(machine, quota, had):
    machine.build(FAR_SIBLINGS)
    groups(machine, "0::/", {"cpu.max": f"{quota} 100"})
    assert machine.start(4) == had
    with pytest.raises(Waits):
        machine.start(1)


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        ("0::/a/b", {"a/memory.max": 2**28, "a/b/memory.max": "max"}),
        ("3:memory:/docker/abc", {"memory/memory.limit_in_bytes": 2**28}),
    ],
)
def test_a_memory_limit_is_found_at_any_level(machine, membership, files):
    groups(machine, membership, files)
    assert machine_memory_mb() == 256
