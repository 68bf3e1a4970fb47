// The small print under a figure, as in brmlib/paper/figures/notes.py.

import { printed, round, withCommas } from "../common/numbers.js";
import { outgrowsTheRing } from "./cluster_size.js";

const { FAIR_ROUNDING, LEAST_GROWTH, NO_GROWTH, ROUNDED, UNSTEADY } = BRM.notes;
const { EVERY_TIME, LEFT_OUT, WITHOUT_CLUSTERS } = BRM.notes;
const { SMALLEST_CLUSTER } = BRM.curves;

// The ring size, warm-up, steps and samples of a figure's runs.
export function statement(plans, scale) {
  if (plans.length === 0) {
    return BRM.notes.ONLY_FORMULAS;
  }
  const { length, samples, times, steps } = plans[0].sizes;
  const title = scale[0].toUpperCase() + scale.slice(1);
  const start = `${title} scale: L = ${withCommas(length)}, ${samples} samples of`;
  if (times) {
    return `${start} ${withCommas(times.at(-1))} steps from a random start, with no warm-up.`;
  }
  const warmups = plans.map(({ sizes }) => sizes.warmup);
  const span = [...new Set([Math.min(...warmups), Math.max(...warmups)])].map(withCommas);
  return `${start} ${withCommas(steps)} steps after a warm-up of ${span.join(" to ")}.`;
}

function whyNoGrowth({ run, sizes }, { moments }) {
  const { rate, alpha, beta, density } = run;
  const last = moments.at(-1);
  const earlier = moments.findLast(({ t }) => t <= last.t / 10);
  if (rate === 0) {
    return NO_GROWTH.no_passengers;
  }
  if (rate >= 1) {
    return NO_GROWTH.all_passengers;
  }
  if (beta >= alpha) {
    return NO_GROWTH.no_delay;
  }
  if (moments.some((moment) => outgrowsTheRing(moment, density, sizes.length))) {
    return NO_GROWTH.short_ring;
  }
  if (moments.some((moment) => Number.isNaN(moment.extent))) {
    return null;
  }
  if (last.extent < SMALLEST_CLUSTER) {
    return NO_GROWTH.no_cluster;
  }
  if (last.extent >= LEAST_GROWTH * earlier.extent) {
    return null;
  }
  const wandered = Math.sqrt(last.t) / 2;
  return last.extent > wandered ? NO_GROWTH.slow : NO_GROWTH.stalled;
}

function listed(moments) {
  return `t = ${moments.map(({ t }) => withCommas(t)).join("; ")}`;
}

// Why R does not grow, if it does not, and the times at which it is no cluster size.
function onGrowth(plan, result) {
  const notes = [whyNoGrowth(plan, result)];
  const withoutClusters = result.moments.filter((moment) => !moment.hasClusters);
  if (withoutClusters.length === result.moments.length) {
    notes.push(WITHOUT_CLUSTERS.replace("{times}", EVERY_TIME));
  } else if (withoutClusters.length > 0) {
    notes.push(WITHOUT_CLUSTERS.replace("{times}", listed(withoutClusters)));
  }
  const leftOut = result.moments.filter((moment) => Number.isNaN(moment.extent));
  if (leftOut.length > 0) {
    notes.push(LEFT_OUT.replace("{times}", listed(leftOut)));
  }
  return notes;
}

function named({ model, density, rate }) {
  return `${model} at c = ${printed(density)}, rate ${printed(rate)}`;
}

function rounding({ run, sizes }) {
  const simulated = round(run.density * sizes.length) / sizes.length;
  if (Math.abs(simulated - run.density) <= FAIR_ROUNDING * run.density * (1 + 1e-9)) {
    return null;
  }
  return ROUNDED.replace("{asked}", printed(run.density)).replace(
    "{simulated}",
    printed(simulated),
  );
}

// Warnings about the finished runs: rounded densities, no cluster growth, or a drift.
export function remarks(plans, resultFor) {
  const runs = plans.map((plan) => plan.run);
  const growthPlans = plans.filter(({ run }) => run.kind === "coarsening");
  const found = plans.map(rounding);
  found.push(...growthPlans.flatMap((plan) => onGrowth(plan, resultFor(plan.run))));
  const unsteady = runs.filter((run) => resultFor(run).drift);
  if (unsteady.length > 0) {
    const names = unsteady.map(named).join("; ");
    const sign = resultFor(unsteady[0]).drift;
    found.push(UNSTEADY.replace("{runs}", names).replace("{sign}", sign));
  }
  return [...new Set(found.filter(Boolean))];
}
