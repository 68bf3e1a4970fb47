"""An explorer's picture and call as ordinary outputs, since a notebook saves no widget.

The reader watches the widget. While that lives, a style sheet inside it hides the copy.
"""

import base64
import html
import uuid

import ipywidgets as widgets

from ..._helpers import jupyter

# One output in JupyterLab, Notebook 6, Colab and VS Code
_OUTPUT = ":is(.jp-OutputArea-child, .output_area, .display_data, .output_container)"
_NOT_FOR_SAVING = ".jupyter-widgets *, [data-voila] *"
_OUT_OF_DATE = (
    "Saving this notebook would keep an earlier picture, because the page was reloaded or the "
    "cell was moved. Run the cell again to save this one, with {call} in it to keep your values."
)


class SavedCopy:
    """The last finished picture, with the caption that belongs to it."""

    def __init__(self, call: str) -> None:
        self._name = f"brm-{uuid.uuid4().hex}"
        self._version = 0
        self._png = b""
        self._call = call
        self._caption = "No picture has been finished yet."
        self._outputs: list[tuple[jupyter.Output, jupyter.Output]] = []
        self.widget = widgets.HTML(value=self._style_and_warning(), layout={"margin": "0"})

    def display(self) -> None:
        """The picture has an output of its own: JupyterLab's export would not let <img> through."""
        picture = jupyter.Output(self.picture_bundle())
        caption = jupyter.Output(self._caption_bundle())
        self._outputs.append((picture, caption))

    def replace(self, png: bytes, call: str, caption: str) -> None:
        """`caption` is HTML. The export keeps only a few tags, among them div, span, b and code."""
        self._version += 1
        self._png = png
        self._call = call
        self._caption = caption
        for picture_output, caption_output in self._outputs:
            picture_output.replace(self.picture_bundle())
            caption_output.replace(self._caption_bundle())
        self.widget.value = self._style_and_warning()

    def picture_bundle(self) -> dict[str, object]:
        if not self._png:
            return {"text/plain": ""}
        return {"text/plain": self._call, "image/png": base64.b64encode(self._png).decode()}

    def _caption_bundle(self) -> dict[str, object]:
        # It has the previous version's class too, since it changes a moment before the widget.
        classes = f"{self._name} {self._name}-{self._version - 1} {self._name}-{self._version}"
        markup = f'<div class="{classes}">{self._caption}</div>'
        return {"text/html": markup, "text/plain": self._call}

    def _style_and_warning(self) -> str:
        """The kernel cannot tell that its updates no longer reach the copy, but the page can."""
        copy = f".{self._name}"
        old_copy = f"{copy}:not({copy}-{self._version}, {_NOT_FOR_SAVING})"
        call = html.escape(self._call.replace("brm.figure(", "brm.explore("))
        advice = _OUT_OF_DATE.format(call=f"<samp>{call}</samp>")
        # The caption's output is hidden, and the picture's before it. VS Code may nest them deeper.
        return f"""<style>
            {_OUTPUT}:has(> * > {copy}, + * > * > {copy}), {copy}-warning {{ display: none }}
            .output_container:has(> * > * > {copy}, + * > * > * > {copy}) {{ display: none }}
            .jp-OutputArea:has({old_copy}) {copy}-warning {{ display: inline }}
            </style><b class="{self._name}-warning">{advice}</b>"""
