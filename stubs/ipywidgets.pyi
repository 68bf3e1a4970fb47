# ipywidgets ships no types. These describe the little of it that brmlib uses.

from collections.abc import Callable, Mapping, Sequence

class Layout:
    display: str | None
    visibility: str

class Widget:
    disabled: bool
    layout: Layout
    model_id: str
    tooltip: str
    def __init__(self, **traits: object) -> None: ...
    def observe(self, handler: Callable[[Mapping[str, object]], None], names: str) -> None: ...
    def close(self) -> None: ...
    def add_class(self, name: str) -> None: ...

class ValueWidget(Widget):
    value: object

class Checkbox(ValueWidget): ...
class Dropdown(ValueWidget): ...

class SelectionSlider(Widget):
    options: Sequence[float]
    value: float

class Text(Widget):
    value: str

class HTML(Widget):
    value: str

class Image(Widget):
    value: bytes

class Button(Widget):
    description: str
    def on_click(self, handler: Callable[[Button], None]) -> None: ...

class Box(Widget):
    def __init__(self, children: Sequence[Widget], **traits: object) -> None: ...

class HBox(Box): ...
class VBox(Box): ...
