"""Marks that several files share."""

import pytest

# These files stay in one process, which keeps the simulations of the quick scale for all of them.
SHARES_QUICK_RUNS = pytest.mark.xdist_group("quick runs")
# And these stay in one browser, which loads each chapter for `shared_figure` only once.
SHARES_TABS = pytest.mark.xdist_group("shared tabs")

AT_THE_PAPERS_SCALE = pytest.mark.ci_only("runs at the paper's scale")
UNDER_STRESS = pytest.mark.ci_only("further processes, which are killed, raced or short of room")
AT_THE_SLIDERS_SIZE = pytest.mark.ci_only("long simulations at the sliders' own size")
MORE_SLIDER_ENDS = pytest.mark.ci_only("both ends of the sliders on the slower figures")
MORE_OF_JUPYTER = pytest.mark.ci_only("whole chapters in JupyterLab, and Jupyter's other programs")
