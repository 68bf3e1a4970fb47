import os
import subprocess

import pytest


def needs(what):
    """For a program that is not installed."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(what)


def run(*command, cwd, **environment):
    environment = {**os.environ, **{name: str(value) for name, value in environment.items()}}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    return done.stdout.decode(errors="replace")
