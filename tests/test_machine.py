import pytest

from brmlib._helpers import machine


@pytest.fixture
def container(tmp_path, monkeypatch):
    """Lays out Linux's files for a process that sees 32 cores."""

    def lay_out(membership, files):
        for name, text in {"membership": membership, **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n", encoding="utf-8")

    monkeypatch.setattr(machine, "CGROUPS", tmp_path)
    monkeypatch.setattr(machine, "MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(32), raising=False)
    return lay_out


def version_1(quota):
    return {"cpu/cpu.cfs_quota_us": quota, "cpu/cpu.cfs_period_us": 100000}


@pytest.mark.parametrize(
    ("membership", "files", "cores"),
    [
        ("0::/", {"cpu.max": "100000 100000"}, 1),
        ("0::/", {"cpu.max": "250000 100000"}, 3),
        ("0::/", {"cpu.max": "10000 100000"}, 1),
        ("0::/", {"cpu.max": "6400000 100000"}, 32),
        ("0::/", {"cpu.max": "max 100000"}, 32),
        ("0::/", {}, 32),
        ("0::/job/step", {"job/cpu.max": "200000 100000", "job/step/cpu.max": "max 100000"}, 2),
        ("4:cpu,cpuacct:/docker/abc\n3:memory:/docker/abc", version_1(200000), 2),
        ("4:cpu,cpuacct:/", version_1(-1), 32),
    ],
)
def test_cores_keep_to_a_containers_quota(container, membership, files, cores):
    container(membership, files)
    assert machine.cores() == cores


@pytest.mark.parametrize(
    ("membership", "name"),
    [
        ("0::/", "memory.max"),
        ("0::/a/b", "a/memory.max"),
        ("3:memory:/", "memory/memory.limit_in_bytes"),
    ],
)
def test_memory_keeps_to_a_containers_limit(container, membership, name):
    container(membership, {name: 10**8})
    machine.fits_in_memory("this", 10**8)
    with pytest.raises(ValueError, match=r"must fit in the 0\.1 GB"):
        machine.fits_in_memory("this", 2 * 10**8)
