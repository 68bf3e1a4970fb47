"""A redirect page at the old address of a chapter that has been split up."""

from pathlib import Path

OLD_ADDRESS = "notebooks/07_beyond_the_paper.html"
_NEW_ADDRESS = "07_models_solved.html"
# The new address for each anchor of the old page
TARGETS = {
    "beyond-the-paper": _NEW_ADDRESS,
    "the-follower-theory": "08_follower_theory.html",
    "from-one-stop-to-the-next": "08_follower_theory.html#from-one-stop-to-the-next",
    "closing-the-loop": "08_follower_theory.html#closing-the-loop",
    "two-branches": "08_follower_theory.html#two-branches",
    "figure-5-again": "08_follower_theory.html#figure-5-again",
    "where-it-is-weakest": "08_follower_theory.html#where-it-is-weakest",
    "exercise": "08_follower_theory.html#exercise",
    "the-growth-exponent": "09_cluster_growth.html#how-sure-is-the-exponent",
    "where-buses-bunch": "10_when_buses_bunch.html#a-map",
    "the-metastable-even-flow": "10_when_buses_bunch.html#the-metastable-even-flow",
    "real-buses": "11_real_buses.html",
    "how-relates-to": "12_appendix.html#the-best-decay-rate",
    "how-much-the-conventions-matter": "12_appendix.html#two-conventions",
}
_PAGE = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>This chapter has moved</title>
<p>The sections of this chapter have moved:</p>
<ul>{items}</ul>
<script>
const link = document.getElementById(location.hash.slice(1)) ?? document.links[0];
location.replace(link.href);
</script>
</html>
"""


def write(html: Path) -> None:
    items = []
    for anchor, target in TARGETS.items():
        title = Path(target).name.partition(".html")[0].replace("_", " ")
        section = target.partition("#")[2].replace("-", " ")
        items.append(f'<li><a id="{anchor}" href="{target}">{title}</a> {section}</li>')
    path = html / OLD_ADDRESS
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(_PAGE.format(items="".join(items)), encoding="utf-8")
