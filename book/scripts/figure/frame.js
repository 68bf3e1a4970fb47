// The limits of one panel's axes. They hold still while a slider moves, as long as the curves fit.

import { sum } from "../common/numbers.js";
import { extent } from "./axis_options.js";

const { HELD_SHARE, LEAST_FILL } = BRM.curves;

const span = ([low, high]) => high - low;

function isInView({ x, y }, end) {
  return x.length === 0 || sum(y.filter((_, k) => x[k] <= end)) >= HELD_SHARE;
}

function fitted(held, axes, axis, curves, { mayShrink }) {
  if (curves.every(({ x }) => x.length === 0)) {
    return held;
  }
  const roomy = extent(axes, axis, curves, { roomy: true });
  const looksLost = axes[`${axis}scale`] !== "log" && span(roomy) < LEAST_FILL * span(held);
  if (mayShrink && looksLost) {
    return roomy;
  }
  const [low, high] = extent(axes, axis, curves, { roomy: false });
  return [low < held[0] ? roomy[0] : held[0], high > held[1] ? roomy[1] : held[1]];
}

export class Frame {
  // The limits start as those of `reference`, the same panel at the paper's parameters.
  // `referenceEnd` is that panel's last τ, if it shows headways.
  constructor(reference, referenceEnd) {
    this.reference = reference;
    this.referenceEnd = referenceEnd;
    this.end = referenceEnd;
    this.limits = { x: null, y: null };
  }

  // Moves the last τ to the `needed` one, if the `curves` call for it. Says whether it has moved.
  adjustEnd(curves, needed, { isFinished }) {
    if (this.end === undefined) {
      return false;
    }
    const oldEnd = this.end;
    const wanted = Math.max(needed, this.referenceEnd);
    const isTooLong = isFinished && wanted < LEAST_FILL * oldEnd;
    if (isTooLong || !curves.every((curve) => isInView(curve, oldEnd))) {
      this.end = wanted;
    }
    return this.end !== oldEnd;
  }

  // The limits for these `curves`. Only a finished picture changes those that are held.
  fit(axes, curves, { isFinished }) {
    const limits = {};
    for (const axis of ["x", "y"]) {
      const held = this.limits[axis] ?? extent(axes, axis, this.reference.curves, { roomy: true });
      limits[axis] = fitted(held, axes, axis, curves, { mayShrink: isFinished });
    }
    if (isFinished) {
      this.limits = limits;
    }
    return limits;
  }
}
