// A drift that could be seen in a figure, as in brmlib/measurements/steady.py.
// These tests assume at least ENOUGH_SAMPLES samples, and an even number of steps.

import { deviation, mean, stderr } from "../common/numbers.js";

const { DRIFT, DRIFTS, ERRORS, SPREAD, SPREADS, SIGNIFICANCE_THRESHOLDS } = BRM.steady;

function withPercent(text, share) {
  return text.replace("{percent}", Math.round(100 * Math.abs(share)));
}

export function visibleDrift(samples) {
  const hops = samples.map(({ early, late }) => early + late);
  const changes = samples.map(({ early, late }) => (2 * (late - early)) / mean(hops));
  const change = Math.abs(mean(changes));
  const oneHop = 2 / mean(hops);
  const isSignificant =
    change > SIGNIFICANCE_THRESHOLDS[samples.length] * Math.max(stderr(changes), oneHop);
  if (change > (isSignificant ? DRIFT : DRIFT + ERRORS * stderr(changes))) {
    return withPercent(DRIFTS, change);
  }
  const spread = deviation(hops) / mean(hops);
  const noise = Math.sqrt(samples[0].buses / mean(hops));
  if (spread > SPREAD + ERRORS * noise) {
    return withPercent(SPREADS, spread);
  }
  const roundsToOnePercent = (100 * change).toPrecision(1) === "1";
  return isSignificant && roundsToOnePercent ? withPercent(DRIFTS, change) : null;
}
