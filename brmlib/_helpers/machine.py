"""What this computer has to offer: cores and memory."""

import math
import os
import sys
from pathlib import Path

import psutil

# Where Linux tells a process its container's limits, and which group it is in
CGROUPS = Path("/sys/fs/cgroup")
MEMBERSHIP = Path("/proc/self/cgroup")


def cores() -> int:
    """The number of cores that this process can keep busy."""
    visible = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    limits = [visible or 1]
    for group in _groups("cpu"):
        version_1 = _numbers(group / "cpu.cfs_quota_us") + _numbers(group / "cpu.cfs_period_us")
        match _numbers(group / "cpu.max") or version_1:
            case [quota, period]:
                limits.append(math.ceil(quota / period))
    return min(limits)


def fits_in_memory(what: str, size: int) -> None:
    """Refuse a request that needs `size` bytes, if this process cannot have that many."""
    room = _memory()
    if size > room:
        raise ValueError(
            f"{what} would need {size / 1e9:.1f} GB of memory, and must fit in the "
            f"{room / 1e9:.1f} GB that there is"
        )


def _memory() -> int:
    """In bytes: the least of the computer's memory, the process's limit and the container's."""
    limits = [psutil.virtual_memory().total]
    for group in _groups("memory"):
        limits += _numbers(group / "memory.max") or _numbers(group / "memory.limit_in_bytes")
    if sys.platform == "linux":
        process = psutil.Process()
        allowed, _ = process.rlimit(psutil.RLIMIT_AS)
        if allowed != psutil.RLIM_INFINITY:
            limits.append(allowed - process.memory_info().vms)
    return min(limits)


def _groups(resource: str) -> list[Path]:
    """The folders of this process's control group and of all above it, whose limits also hold."""
    folders = []
    for line in _text(MEMBERSHIP).splitlines():
        _, resources, name = line.split(":", maxsplit=2)
        if resources == "":  # version 2 has one tree for all resources
            top = CGROUPS
        elif resource in resources.split(","):
            top = CGROUPS / resource
        else:
            continue
        own = Path(name.lstrip("/"))
        folders += [top / group for group in (own, *own.parents)]
    return folders


def _numbers(path: Path) -> list[int]:
    """The numbers in a cgroup file, or none if it says "max" or -1, which mean no limit."""
    words = _text(path).split()
    if all(word.isdigit() and int(word) > 0 for word in words):
        return [int(word) for word in words]
    return []


def _text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""
