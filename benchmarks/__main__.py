"""python -m benchmarks [PART ...], with the names in PARTS. The default is all of them."""

import platform
import re
import sys
import warnings
from pathlib import Path

from brmlib import SteadyStateWarning
from brmlib._helpers.machine import cores

from .costs import formulas, memory, overheads, own_step, search, starting
from .engines import engines
from .full_runs import full_runs
from .pages import pages
from .sliders import sliders

_IN_ORDER = (
    engines,
    overheads,
    search,
    own_step,
    formulas,
    starting,
    sliders,
    pages,
    memory,
    full_runs,
)
PARTS = {part.__name__: part for part in _IN_ORDER}


def processor() -> str:
    about = Path("/proc/cpuinfo")
    text = about.read_text("utf-8") if about.exists() else ""
    names = re.findall(r"model name\s*: (.*)", text)
    return f"{names[0] if names else platform.processor()}, {cores()} cores"


if __name__ == "__main__":
    unknown = set(sys.argv[1:]) - set(PARTS)
    if unknown:
        sys.exit(f"The parts are {', '.join(PARTS)}; got {', '.join(unknown)}")
    warnings.simplefilter("ignore", SteadyStateWarning)  # these runs are only timed
    print(processor())
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
