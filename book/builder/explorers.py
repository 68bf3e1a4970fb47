"""What the page shows in the place of a cell that is tagged as an explorer."""

import ast
import json

from nbformat import NotebookNode

from brmlib.paper.sliders import SLIDERS

TAG = "explorer"  # of a cell that needs a running kernel
_SIMPLE_RING = "simple-ring"  # a further tag: the page shows the ring with only λ and c
_SWITCHES = {"log_y": (1, 2, 3, 4, 5), "prediction": (1, 3)}  # the figures that have them here
_ALLOWED = (
    f"A cell with the tag {TAG} holds one call such as brm.explore(5, density=0.3), with a "
    "figure's number from 1 to 9. It may give one number for each slider, log_y=True for figures "
    "1 to 5, and prediction=True for 1 and 3. Take the tag off to get a still picture instead."
)


def is_explorer(cell: NotebookNode) -> bool:
    return TAG in cell.metadata.get("tags", [])


def as_markdown(cell: NotebookNode) -> str:
    """The Markdown that replaces an explorer cell. Raises ValueError if the page cannot show it."""
    name, keywords = _call_in(cell.source)
    if name == "models" and not keywords:
        option = " data-simple" if _SIMPLE_RING in cell.metadata.tags else ""
        return f'<div class="brm-ring"{option}></div>'
    if isinstance(name, str) and name != "models":  # the other named views need Python
        return ""
    if name not in range(1, 10):
        raise ValueError(_ALLOWED)
    settings = {key: _as_text(name, key, value) for key, value in keywords.items()}
    alt = cell.metadata.get("mystnb", {}).get("image", {}).get("alt", f"Figure {name} of the paper")
    return f"```{{live-figure}} {name} {json.dumps(settings)}\n{alt}\n```"


def _call_in(source: str) -> tuple[object, dict[str, object]]:
    try:
        match ast.parse(source).body:
            case [ast.Expr(ast.Call(ast.Attribute(attr="explore"), [name], keywords))]:
                values = {str(one.arg): ast.literal_eval(one.value) for one in keywords}
                return ast.literal_eval(name), values
    except (SyntaxError, ValueError):
        pass
    raise ValueError(_ALLOWED)


def _as_text(number: object, key: str, value: object) -> str:
    """Check a setting, and return its value as text, as it appears in a figure's URL."""
    if number in _SWITCHES.get(key, ()) and isinstance(value, bool):
        return str(int(value))
    if key not in SLIDERS or not isinstance(value, int | float):
        raise ValueError(f"The page cannot start with {key}={value!r}. {_ALLOWED}")
    slider = SLIDERS[key]
    if not slider.values[0] <= value <= slider.values[-1]:
        raise ValueError(f"{slider.complaint}; got {key}={value}.")
    return str(float(value))
