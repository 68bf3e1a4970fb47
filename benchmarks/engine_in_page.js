// A ring in a page of the book, at the paper's parameters.

import { loadKernels } from "../book/scripts/physics/kernels.js";
import { Ring } from "../book/scripts/physics/ring.js";

// Resolves to a function that takes some steps, and returns the hops so far.
export async function runner({ model, length, density }) {
  const run = { model, rate: 0.01, alpha: 0.9, beta: 0.5, density };
  const ring = new Ring(await loadKernels(), run, length, BRM.engine.seeds[0]);
  return (steps) => {
    const end = ring.time + steps;
    while (ring.time < end) {
      ring.advance(end - ring.time);
    }
    return ring.hops;
  };
}
