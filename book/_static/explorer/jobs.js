// What each explorer computes. A job is a generator: every frame it yields is drawn.
function brmJobs(port, theory) {
  "use strict";

  const { Ring } = port;
  const LONGEST = 200, STEPS_PER_FRAME = 200, FRAME_MILLISECONDS = 25, REACH = 2000;
  const range = (count, at) => Array.from({ length: count }, (_, index) => at(index));
  const total = (values) => values.reduce((sum, value) => sum + value, 0);
  const whole = (number) => number.toLocaleString("en-US");

  // Total variation, with everything beyond the arrays' end as one more bin.
  function distance(p, q) {
    const within = total(p.map((value, index) => Math.abs(value - q[index])));
    return ((within + Math.abs(total(p) - total(q))) / 2).toFixed(3);
  }

  function* models(values, { length }, seed) {
    const ring = new Ring(values.model, values, length, seed);
    let rows = [ring.snapshot()], velocity = 0;
    for (;;) {
      for (let step = 0; step < 2; step++) {
        const before = ring.hops;
        ring.step();
        velocity += ((ring.hops - before) / ring.buses.length - velocity) / Math.min(ring.time, 200);
        rows.push(ring.snapshot());
      }
      const status =
        `L = ${length}, ${ring.buses.length} buses, ${whole(ring.time)} steps from a random start. ` +
        `Recent velocity ${velocity.toFixed(2)}.`;
      yield { rows, status, time: ring.time };
      rows = [];
    }
  }

  function* headways(names, formulas, report, values, { length, warmup, steps }, seed) {
    const rings = names.map((name, index) => new Ring(name, values, length, seed * 3 + index));
    const counts = names.map(() => new Float64Array(LONGEST + 2));
    const tau = range(LONGEST, (index) => index + 1);
    for (let time = 1; time <= warmup + steps; time++) {
      if (time === warmup + 1) counts.forEach((bins) => bins.fill(0));
      rings.forEach((ring, index) => ring.step(counts[index]));
      if (time % STEPS_PER_FRAME) continue;
      const measured = counts.map((bins) => {
        const seen = total(bins) || 1;
        return tau.map((headway) => bins[headway] / seen);
      });
      const stage = time <= warmup
        ? `still warming up, step ${whole(time)} of ${whole(warmup)}`
        : `${whole(warmup)} steps of warm-up, then ${whole(time - warmup)} measured`;
      const chart = [tau, ...measured, ...formulas];
      const status = `L = ${whole(length)}; ${stage}. ${report(measured)}`;
      yield { charts: [chart, chart], status, time };
    }
  }

  function extended(values, sizes, seed) {
    const exact = (q) => theory.nasch(LONGEST, values.density, q).probability;
    const report = ([buses, y, z]) =>
      `Distance to the BRMPU: Y ${distance(y, buses)}, Z ${distance(z, buses)}.`;
    const formulas = [exact(values.alpha), exact(values.beta)];
    return headways(["BRMPU", "Y", "Z"], formulas, report, values, sizes, seed);
  }

  function analytical(values, sizes, seed) {
    const cluster = theory.twoCluster(LONGEST, values), field = theory.meanField(LONGEST, values);
    const line = ({ probability, sum }, buses) =>
      `sum ${sum.toFixed(3)}, distance ${distance(probability.map((p) => p / sum), buses)}`;
    const report = ([buses]) =>
      `2-cluster: ${line(cluster, buses)}; mean field: ${line(field, buses)} ` +
      "(distances after normalising).";
    const formulas = [cluster.probability, field.probability];
    return headways(["BRMPU"], formulas, report, values, sizes, seed);
  }

  function firstZero(g) {
    const after = g.findIndex((value) => value <= 0);
    return after < 1 ? null : after - 1 + g[after - 1] / (g[after - 1] - g[after]);
  }

  // `sums` holds, for each time, G added up over the samples that have reached it.
  function kineticsCharts(sums, times, law) {
    const sizes = sums.map(firstZero);
    const at = (sum, r) => {
      const below = Math.floor(r);
      if (!sum[0] || below >= REACH) return null;
      return (sum[below] + (r - below) * (sum[below + 1] - sum[below])) / sum[0];
    };
    const r = range(Math.min(Math.ceil(3 * Math.max(...sizes, 3)), REACH), (index) => index);
    const scaled = range(241, (index) => index / 80), roots = times.map(Math.sqrt);
    return [
      [r, ...sums.map((sum) => r.map((x) => at(sum, x)))],
      [roots, sizes, roots.map((root) => law.offset + law.amplitude * root)],
      [scaled, ...sums.map((sum, k) => scaled.map((x) => sizes[k] && at(sum, x * sizes[k])))],
    ];
  }

  function* kinetics(values, { length, times, samples, law }, seed) {
    const sums = times.map(() => new Float64Array(REACH + 1));
    for (let sample = 1; sample <= samples; sample++) {
      const ring = new Ring("BRMPU", values, length, seed * samples + sample);
      for (const [index, time] of times.entries()) {
        while (ring.time < time) {
          // The first frame goes as far as the first time, so that there is something to draw.
          const deadline = sums[0][0] ? performance.now() + FRAME_MILLISECONDS : Infinity;
          while (ring.time < time && performance.now() < deadline) ring.step();
          if (ring.time === time) ring.correlation(REACH).forEach((g, r) => (sums[index][r] += g));
          const status =
            `L = ${whole(length)}; sample ${sample} of ${samples}, step ${whole(ring.time)} ` +
            `of ${whole(times.at(-1))}.`;
          const elapsed = (sample - 1) * times.at(-1) + ring.time;
          yield { charts: kineticsCharts(sums, times, law), status, time: elapsed };
        }
      }
    }
  }

  return { models, extended, analytical, kinetics };
}

// The worker's side: a message may start a new job, and is answered by that job's next frame.
function brmServe(jobs) {
  let job;
  self.onmessage = ({ data: start }) => {
    if (start) job = jobs[start.name](start.values, start.sizes, start.seed);
    self.postMessage(job.next().value ?? null);
  };
}
