// The samples of one plan, which is a run with its sizes.

import { sum } from "../common/numbers.js";
import { resultOf } from "../physics/results.js";

export class Job {
  // `seeds` has the generator states for each sample.
  constructor(plan, seeds) {
    this.plan = plan;
    this.seeds = seeds;
    // Each is null until a worker takes it. Then it has its `records`, whether it is `done`, and
    // the `steps` that it has taken in so many `seconds` of work.
    this.samples = Array(plan.sizes.samples).fill(null);
    this.keptRecords = []; // of the first sample, from before it was cancelled
    this.latest = { key: null, result: null };
  }

  get begun() {
    return this.samples.filter(Boolean);
  }

  get finished() {
    return this.begun.filter((sample) => sample.done);
  }

  get stepsPerSample() {
    const { times, warmup, steps } = this.plan.sizes;
    return times ? times.at(-1) : warmup + steps;
  }

  get stepsTaken() {
    return sum(this.begun.map((sample) => sample.steps));
  }

  // The furthest that the first sample has ever got. It starts again with the same seed.
  get firstRecords() {
    const records = this.samples[0]?.records ?? [];
    return records.length > this.keptRecords.length ? records : this.keptRecords;
  }

  // An unfinished sample has to start again, but what the first one has shown stays.
  cancel(index) {
    this.keptRecords = this.firstRecords;
    this.samples[index] = null;
  }

  // The result of the finished samples, or else of the first sample's records so far. Null if there
  // are no records yet.
  get result() {
    const finished = this.finished.map((sample) => sample.records);
    const { firstRecords } = this;
    const key = finished.length > 0 ? finished.length : -firstRecords.length;
    if (key !== this.latest.key) {
      const records = finished.length > 0 ? finished : [firstRecords];
      this.latest = { key, result: key === 0 ? null : resultOf(this.plan, records) };
    }
    return this.latest.result;
  }
}
