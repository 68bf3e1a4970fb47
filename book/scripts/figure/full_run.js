// A run at the paper's scale. Figures that need the same samples share one.

import { sum } from "../common/numbers.js";
import { PAPER } from "./scales.js";

const fullRuns = new Map(); // by their plans, as text

// The cost of `steps` steps of a job's ring, in single-stop updates.
const costOf = (job, steps) => steps * job.plan.sizes.length;

function secondsPerCost(jobs) {
  const seconds = sum(jobs.flatMap((job) => job.begun).map((sample) => sample.seconds));
  return seconds / sum(jobs.map((job) => costOf(job, job.stepsTaken)));
}

class FullRun {
  constructor(jobs) {
    // The cheapest jobs run first, so that a comparison with the stored runs appears early.
    const cost = (job) => costOf(job, job.stepsPerSample);
    this.jobs = [...jobs].sort((a, b) => cost(a) - cost(b));
    this.viewers = new Set(); // each has `onNews`
    this.onEnd = []; // each is called once, when the run stops or is done
    this.isWanted = false;
    this.failure = null;
  }

  get isDone() {
    return this.jobs.every((job) => job.finished.length === job.samples.length);
  }

  get isRunning() {
    return this.isWanted && !this.isDone;
  }

  start() {
    this.isWanted = true;
    this.failure = null;
    PAPER.pool.setRequest(this, {
      jobs: this.jobs,
      onNews: (changesThePicture) => this.tell(changesThePicture),
      onFailure: (error) => {
        this.failure = error;
        this.stop();
      },
    });
  }

  // Stops the run, and keeps its finished samples.
  stop() {
    this.isWanted = false;
    PAPER.pool.setRequest(this, null);
    this.tell(true);
  }

  // Removes a figure from the viewers, and stops the run if none is left.
  leave(viewer) {
    this.viewers.delete(viewer);
    if (this.viewers.size === 0) {
      this.stop();
    }
  }

  tell(changesThePicture) {
    for (const viewer of this.viewers) {
      viewer.onNews(changesThePicture);
    }
    if (!this.isRunning) {
      for (const notify of this.onEnd.splice(0)) {
        notify();
      }
    }
  }

  // The estimated time left, from each job's speed so far, or the overall speed for a job that has
  // not begun. NaN until a speed has been measured.
  get secondsLeft() {
    let work = 0;
    let longestSample = 0;
    for (const job of this.jobs) {
      const speed = secondsPerCost([job]) || secondsPerCost(this.jobs) || Number.NaN;
      for (const sample of job.samples) {
        const left = speed * costOf(job, job.stepsPerSample - (sample?.steps ?? 0));
        work += left;
        longestSample = Math.max(longestSample, left);
      }
    }
    return Math.max(work / PAPER.pool.size, longestSample);
  }
}

export function fullRunOf(simulation) {
  const key = JSON.stringify(simulation.plans);
  if (!fullRuns.has(key)) {
    fullRuns.set(key, new FullRun(simulation.jobs));
  }
  return fullRuns.get(key);
}
