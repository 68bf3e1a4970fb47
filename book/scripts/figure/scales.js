// The quick and paper scales: their run sizes, their worker pools, and their samples so far.

import { Job } from "./job.js";
import { Pool } from "./pool.js";

const KEPT_QUICK_JOBS = 60;
const PAPER_SCALE_SCRIPT = new URL("paper_scale.js", document.currentScript.src);

const longPool = new Pool(128);
// A full run pauses during a quick run, so that the sliders still respond at once.
const quickPool = new Pool(24, (isBusy) => longPool.setPaused(isBusy));
const quickJobs = new Map(); // by their plans, as text
const longJobs = new Map();

function jobIn(jobs, plan, seeds) {
  const key = JSON.stringify(plan);
  if (!jobs.has(key)) {
    jobs.set(key, new Job(plan, seeds));
  }
  return jobs.get(key);
}

export const QUICK = {
  name: "quick",
  pool: quickPool,
  layoutsOf: (figure) => figure.layouts,
  jobFor(run) {
    return jobIn(quickJobs, { run, sizes: BRM.engine.sizes[run.kind] }, BRM.engine.seeds);
  },
  forgetOldJobs() {
    for (const [key, job] of quickJobs) {
      if (quickJobs.size > KEPT_QUICK_JOBS && !quickPool.isWanted(job)) {
        quickJobs.delete(key);
      }
    }
  },
};

// The stored run that matches `run`, with its `name`, `sizes` and `checksums`, if there is one.
export function storedRun(run) {
  return BRM.paperScale.stored.find((one) => JSON.stringify(one.run) === JSON.stringify(run));
}

// The sizes of a paper-scale run, as in brmlib/paper/scales.py. A stored run of growth differs: it
// keeps fewer distances.
function paperSizes(run) {
  const sizes = BRM.paperSizes;
  if (run.kind === "coarsening") {
    return sizes.coarsening;
  }
  const shorter = sizes.shorterWarmups.find(
    (one) => run.density >= one.density || run.rate >= one.rate,
  );
  return { ...sizes.time_headways, warmup: shorter?.steps ?? sizes.time_headways.warmup };
}

// The paper's scale. Await `load()` before asking it for layouts or jobs.
export const PAPER = {
  name: "paper",
  pool: longPool,
  layoutsOf: (figure) => BRM.paperScale.layouts[figure.number] ?? figure.layouts,
  jobFor(run) {
    const sizes = storedRun(run)?.sizes ?? paperSizes(run);
    return jobIn(longJobs, { run, sizes }, BRM.paperScale.seeds);
  },
  get isLoaded() {
    return Boolean(BRM.paperScale);
  },
  async load() {
    if (this.isLoaded) {
      return;
    }
    const script = document.createElement("script");
    script.src = PAPER_SCALE_SCRIPT;
    await new Promise((resolve, reject) => {
      script.onload = resolve;
      script.onerror = () => reject(Error(`${PAPER_SCALE_SCRIPT} could not be loaded`));
      document.head.append(script);
    });
  },
};
