// Workers on all cores, shared by the figures of a page.

export class Pool {
  // `onBusy` is told, whenever that may have changed, whether any worker has a task.
  constructor(mostWorkers, onBusy = null) {
    this.size = Math.min(navigator.hardwareConcurrency || 2, mostWorkers);
    this.onBusy = onBusy;
    this.workers = [];
    this.requests = new Map(); // each owner's requested jobs, with the latest request last
    this.lastId = 0;
    this.isPaused = false;
  }

  start() {
    if (this.workers.length > 0) {
      return;
    }
    // From file:// a worker can load no script, so it is given its own as text.
    const source = `const BRM = ${JSON.stringify({ engine: BRM.engine })};\n${BRM.worker};`;
    const address = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
    while (this.workers.length < this.size) {
      const worker = { thread: new Worker(address), task: null };
      worker.thread.onmessage = ({ data }) => this.receive(worker, data);
      worker.thread.onerror = ({ message }) => this.receive(worker, { error: message });
      worker.thread.postMessage({ isPaused: this.isPaused });
      this.workers.push(worker);
    }
  }

  // Paused workers keep their samples as they are.
  setPaused(isPaused) {
    if (isPaused !== this.isPaused) {
      this.isPaused = isPaused;
      for (const { thread } of this.workers) {
        thread.postMessage({ isPaused });
      }
    }
  }

  // Replaces the request of `owner`, and cancels the samples that nobody needs any more. A
  // request has `jobs` and the callbacks `onNews` and `onFailure`; null withdraws it.
  setRequest(owner, request) {
    this.requests.delete(owner);
    if (request?.jobs.length > 0) {
      this.requests.set(owner, request);
      this.start();
    }
    this.dispatch();
  }

  isWanted(job) {
    return this.requestsFor(job).length > 0;
  }

  requestsFor(job) {
    return [...this.requests.values()].filter((request) => request.jobs.includes(job));
  }

  receive(worker, { id, record, done, steps, seconds, error }) {
    if (error) {
      for (const request of [...this.requests.values()]) {
        request.onFailure(error);
      }
      return;
    }
    if (worker.task?.id !== id) {
      return; // from a task that has been cancelled
    }
    const { job, index } = worker.task;
    const sample = job.samples[index];
    sample.steps = steps;
    sample.seconds = seconds;
    if (record) {
      sample.records.push(record);
    }
    if (done) {
      sample.done = true;
      worker.task = null;
      this.dispatch();
    }
    const changesThePicture = done || (index === 0 && Boolean(record));
    for (const request of this.requestsFor(job)) {
      request.onNews(changesThePicture);
    }
  }

  // The next sample to run, or null. The latest request comes first, and its jobs take turns.
  nextTask() {
    for (const { jobs } of [...this.requests.values()].reverse()) {
      for (const index of jobs[0].samples.keys()) {
        const job = jobs.find((one) => one.samples[index] === null);
        if (job) {
          this.lastId += 1;
          return { job, index, id: this.lastId };
        }
      }
    }
    return null;
  }

  reassign(worker) {
    worker.task?.job.cancel(worker.task.index);
    worker.task = this.nextTask();
    if (!worker.task) {
      worker.thread.postMessage({ task: null });
      return;
    }
    const { job, index, id } = worker.task;
    job.samples[index] = { records: [], done: false, steps: 0, seconds: 0 };
    worker.thread.postMessage({ task: { id, plan: job.plan, seeds: job.seeds[index] } });
  }

  dispatch() {
    for (const worker of this.workers) {
      if (!this.isWanted(worker.task?.job)) {
        this.reassign(worker);
      }
    }
    this.onBusy?.(this.workers.some((worker) => worker.task));
  }
}
