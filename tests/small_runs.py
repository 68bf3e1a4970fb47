"""A quick scale that is quicker still, for Python, a kernel of JupyterLab and the page alike."""

HEADWAYS = dict(length=500, warmup=1_000, steps=2_000)
GROWTH = dict(samples=2, length=1_000, max_distance=500)
