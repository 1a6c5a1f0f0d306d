"""Limits as SLURM, systemd and Docker set them, in made-up trees of control groups."""

import pytest

from coretui.runtime import cgroups
from coretui.runtime.memory import memory_limit
from coretui.runtime.threads import available_cores

GB = 10**9
TREES = {
    "version 2, limited above our group": (
        "0::/slurm/job/step",
        ["/ {top} rw - cgroup2 cgroup2 rw"],
        {
            "slurm/job/memory.max": GB,
            "slurm/job/cpu.max": "50000 100000",
            "slurm/job/step/memory.max": "max",
            "slurm/job/step/cpu.max": "max 100000",
            "slurm/other/memory.max": 1,
        },
    ),
    "version 1 beside version 2": (
        "4:memory:/job\n2:cpu,cpuacct:/job\n1:name=systemd:/\n0::/",
        [
            "/ {top}/memory rw shared:1 - cgroup cgroup rw,memory",
            "/ {top}/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct",
            "/ {top}/unified rw - cgroup2 cgroup2 rw",
        ],
        {
            "memory/job/memory.limit_in_bytes": GB,
            "cpu,cpuacct/cpu.cfs_quota_us": -1,
            "cpu,cpuacct/cpu.cfs_period_us": 100000,
            "cpu,cpuacct/job/cpu.cfs_quota_us": 100000,
            "cpu,cpuacct/job/cpu.cfs_period_us": 100000,
        },
    ),
    "a container's own part": (
        "0::/docker/abc",
        ["/docker/abc {top} rw - cgroup2 cgroup2 rw"],
        {"memory.max": GB, "cpu.max": "100000 100000"},
    ),
}


@pytest.mark.parametrize("tree", TREES)
def test_the_tightest_limits_count(tree, tmp_path, monkeypatch):
    groups, mounts, files = TREES[tree]
    mounted = "\n".join(f"1 2 0:3 {mount.format(top=tmp_path)}" for mount in mounts)
    for name, text in {"cgroup": groups, "mountinfo": mounted, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    monkeypatch.setattr(cgroups, "PROCESS", tmp_path)
    monkeypatch.setattr(cgroups, "_groups", cgroups._groups.__wrapped__)
    assert (memory_limit(), available_cores.__wrapped__()) == (GB, 1)
    assert list(cgroups.core_limits()) == [1]
