// A worker runs one sample at a time. A message replaces its `task`, or says whether it `isPaused`.

import { loadKernels } from "../physics/kernels.js";
import { sample } from "../physics/samples.js";

// Listening more often costs memory: the browser is slow to free each message event.
const LISTEN_EVERY = 30; // milliseconds
const REPORT_EVERY = 0.25; // seconds
const loading = loadKernels();
const channel = new MessageChannel();
const orders = { task: null, isPaused: false };
let isWorking = false;
let onNextMessage = null;

// Yields to the event loop to receive messages, without a timer's minimum delay. It then waits for
// as long as the task `mine` is paused.
async function listen(mine) {
  await new Promise((resume) => {
    channel.port1.onmessage = resume;
    channel.port2.postMessage(null);
  });
  while (orders.isPaused && orders.task === mine) {
    await new Promise((resume) => {
      onNextMessage = resume;
    });
  }
}

// Runs the task `mine` and posts its progress. It returns early if the task is replaced.
async function perform(mine) {
  const kernels = await loading;
  const progress = { id: mine.id, steps: 0, seconds: 0 };
  let reportedAt = 0;
  let resumedAt = performance.now();
  for (const { time, record } of sample(kernels, mine.plan, mine.seeds)) {
    progress.steps = time;
    if (performance.now() - resumedAt >= LISTEN_EVERY) {
      progress.seconds += (performance.now() - resumedAt) / 1000;
      await listen(mine);
      resumedAt = performance.now();
    }
    if (orders.task !== mine) {
      return;
    }
    if (record || progress.seconds - reportedAt >= REPORT_EVERY) {
      reportedAt = progress.seconds;
      self.postMessage({ ...progress, record });
    }
  }
  progress.seconds += (performance.now() - resumedAt) / 1000;
  orders.task = null;
  self.postMessage({ ...progress, done: true });
}

self.onmessage = async ({ data }) => {
  Object.assign(orders, data);
  onNextMessage?.();
  if (isWorking) {
    return;
  }
  isWorking = true;
  try {
    while (orders.task) {
      await perform(orders.task);
    }
  } catch (error) {
    self.postMessage({ error: String(error) });
  }
  isWorking = false;
};
