// The reader's samples against the stored ones.

import { withCommas } from "../common/numbers.js";
import { storedRun } from "./scales.js";

// For a job that repeats a stored run: its `name`, how many samples are `finished` and `equal`, and
// each `difference` in words. An unfinished sample is compared as far as it has got.
function compare(job, { name, checksums }) {
  const found = { name, finished: job.finished.length, equal: 0, differences: [], reached: 0 };
  for (const [index, sample] of job.samples.entries()) {
    const records = index === 0 ? job.firstRecords : (sample?.records ?? []);
    const wrong = records.find((record, k) => record.checksum !== checksums[index][k]);
    if (wrong) {
      const when = withCommas(wrong.time);
      found.differences.push(
        `Sample ${index} of ${name} differs from the stored one at t = ${when}.`,
      );
    } else if (sample?.done) {
      found.equal += 1;
    } else {
      found.reached = Math.max(found.reached, records.at(-1)?.time ?? 0);
    }
  }
  return found;
}

export function comparisons(jobs) {
  const repeating = jobs.filter((job) => storedRun(job.plan.run));
  return repeating.map((job) => compare(job, storedRun(job.plan.run)));
}
