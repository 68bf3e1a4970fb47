import os
import subprocess
from contextlib import suppress

import pytest


def needs(what):
    """For a program that is not installed."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(what)


def run(*command, cwd, **environment):
    environment = {**os.environ, **{name: str(value) for name, value in environment.items()}}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    return done.stdout.decode(errors="replace")


def link_or_skip(link, target):
    """Make a symbolic link. Wine makes none, and raises no error either."""
    with suppress(OSError):
        link.symlink_to(target, target_is_directory=target.is_dir())
    if os.name == "nt" and not link.is_symlink():
        pytest.skip("this Windows account may not make symbolic links")
    assert link.is_symlink()
