"""Sphinx directives for a live figure, and for the links to its code and data."""

import html

from docutils import nodes
from sphinx.domains.std import StandardDomain
from sphinx.util.docutils import SphinxDirective

PICTURES = "_build/figures"
_NO_SCRIPT = '<noscript><p class="brm-unable">The sliders need JavaScript.</p></noscript>'


class LiveFigure(SphinxDirective):
    """``{live-figure} 5``, with alt text as its body: a picture that scripts make interactive.

    After the number may come the settings that it opens with, as JSON.
    """

    required_arguments = 1
    optional_arguments = 1
    final_argument_whitespace = True
    has_content = True

    def run(self) -> list[nodes.Node]:
        number = int(self.arguments[0])
        name = f"figure-{number}"
        picture = nodes.image(uri=f"/{PICTURES}/figure{number}.png", alt=" ".join(self.content))
        labels = self.env.get_domain("std")
        assert isinstance(labels, StandardDomain)
        # If a user's chapter shows the figure again, links still lead to the first one.
        first_page, _ = labels.anonlabels.get(f"live-{name}", (self.env.docname, name))
        if self.env.docname <= first_page:
            labels.note_hyperlink_target(f"live-{name}", self.env.docname, name, f"Figure {number}")
        start = html.escape(self.arguments[1] if self.arguments[1:] else "{}")
        opening = f'<div class="brm-figure" id="{name}" aria-busy="false" data-start="{start}">'
        return [_html(opening), picture, _html(f"{_NO_SCRIPT}</div>")]


class FigureSources(SphinxDirective):
    """``{figure-sources} 5``: download links for figure 5 and for its stored runs."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        # These load all of brmlib, which a build with no changes does not need.
        from brmlib.paper.catalogue import path_of
        from brmlib.paper.figures.request import numbered, request
        from brmlib.paper.figures.runs import stored_names

        number = int(self.arguments[0])
        definition = numbered(number)
        stem = f"/{PICTURES}/figure{number}"
        drawn = [f"[{kind.upper()}]({stem}.{kind})" for kind in ("png", "pdf", "csv")]
        names = stored_names(request(definition)).values()
        runs = [f"[{name}](/brmlib/paper/data/{path_of(name).name})" for name in names]
        return self.parse_text_to_nodes(
            f"{definition.summary} [Move its sliders](#live-figure-{number}), "
            f"or download it as {', '.join(drawn)}.\n\n"
            f"Stored runs: {', '.join(runs) or 'none; it comes from formulas'}."
        )


def _html(text: str) -> nodes.raw:
    return nodes.raw("", text, format="html")
