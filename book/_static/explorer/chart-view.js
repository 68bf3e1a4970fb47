// The charts of the headway and kinetics explorers, drawn by uPlot.
function brmChartView(parent, name, sizes) {
  "use strict";

  const { model, theory, times } = BRM.palette;
  const line = (label, stroke, dash) => ({ label, stroke, dash, width: 2, points: { show: false } });
  const dots = (label, stroke, width = 0.6) =>
    ({ label, stroke, width, points: { show: true, size: 5, fill: stroke } });
  const fromZero = { range: (plot, low, high) => [0, 1.05 * (high || 1)] };

  // The τ below which nine in ten of the BRMPU's headways fall sets the width of both charts.
  function headwayRange(factor, least) {
    return (plot) => {
      let sum = 0;
      const bulk = (plot.data[1] ?? []).findIndex((p) => (sum += p) > 0.9);
      return [0, bulk < 0 ? 200 : Math.min(Math.max(10 * Math.ceil((factor * bulk) / 10), least), 200)];
    };
  }

  function headwayCharts(series) {
    const labels = { x: "time headway τ (steps)", y: "P(τ)", series };
    const log = { distr: 3, range: () => [1e-5, 1] };
    return [
      { ...labels, scales: { x: { range: headwayRange(2, 15) }, y: fromZero } },
      { ...labels, scales: { x: { range: headwayRange(8, 60) }, y: log }, logarithmic: true },
    ];
  }

  function kineticsCharts() {
    const series = sizes.times.map((t, k) => line(`t = ${t.toLocaleString("en-US")}`, times[k]));
    const law = line(`${sizes.law.offset} + ${sizes.law.amplitude} √t`, theory);
    return [
      { x: "distance r (stops)", y: "G(r, t)", series },
      { x: "√t", y: "R (stops)", series: [dots("BRMPU", model.BRMPU, 0), law], scales: { y: fromZero } },
      { x: "r / R(t)", y: "G(r, t)", series },
    ];
  }

  const simulated = Object.entries(model).map(([label, colour]) => dots(label, colour));
  const formulas = (solid, dashed) => [line(solid, theory), line(dashed, theory, [8, 6])];
  const charts = {
    extended: () => headwayCharts([...simulated, ...formulas("NaSch, q = α", "NaSch, q = β")]),
    analytical: () => headwayCharts([simulated[0], ...formulas("2-cluster", "mean field")]),
    kinetics: kineticsCharts,
  }[name]();

  const plots = charts.map(({ x, y, series, scales = {}, logarithmic }) => {
    const label = `Chart of ${y} against ${x}${logarithmic ? ", on a logarithmic scale" : ""}`;
    const holder = brmElement(parent, "figure", { role: "img", ariaLabel: label });
    const axis = { stroke: "#222", labelFont: "13px sans-serif", labelSize: 20 };
    const decades = { splits: () => [1e-5, 1e-4, 1e-3, 0.01, 0.1, 1], filter: (plot, all) => all,
                      values: () => ["10⁻⁵", "10⁻⁴", "10⁻³", "0.01", "0.1", "1"] };
    const options = {
      width: 300,
      height: 260,
      series: [{}, ...series.map((one) => ({ ...one, points: { ...one.points } }))],
      scales: { ...scales, x: { time: false, ...scales.x } },
      axes: [{ ...axis, label: x, size: 30 }, { ...axis, label: y, size: 46, ...(logarithmic && decades) }],
      legend: { live: false, markers: { dash: (plot, k) => (plot.series[k].dash ? "dashed" : "solid") } },
      cursor: { show: false },
    };
    const plot = new uPlot(options, [[], ...series.map(() => [])], holder);
    new ResizeObserver(() => plot.setSize({ width: holder.clientWidth, height: 260 })).observe(holder);
    return plot;
  });

  const positive = ([x, ...series]) => [x, ...series.map((y) => y.map((p) => (p > 1e-7 ? p : null)))];
  return {
    plots,
    draw: (frame) =>
      frame.charts.forEach((data, k) => plots[k].setData(charts[k].logarithmic ? positive(data) : data)),
  };
}
