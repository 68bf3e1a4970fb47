// The four parallel update rules. Like theory.js and jobs.js, this file is one function, so that
// explorer.js can paste its text into a worker: from file:// a worker cannot load scripts.
function brmModels() {
  "use strict";

  // Uniform numbers in [0, 1) from the SFC32 generator.
  function generator(seed) {
    // In a typed array, because browsers box 32-bit integers that a closure holds.
    const state = Int32Array.of(0, seed, 0x2545f491, 1);
    function next() {
      const b = state[1], c = state[2], bits = (state[0] + b + state[3]++) | 0;
      state[0] = b ^ (b >>> 9);
      state[1] = c + (c << 3);
      state[2] = ((c << 21) | (c >>> 11)) + bits;
      return (bits >>> 0) / 2 ** 32;
    }
    for (let discard = 0; discard < 20; discard++) next();
    return next;
  }

  const fading = (p, exponent) => p.beta + (p.alpha - p.beta) * Math.exp(-exponent);

  // The chance of a hop onto the free stop `ahead`, with `gap` empty stops in front.
  const RULES = {
    BRMPU: (p, ring, ahead) => (ring.waiting(ahead) ? p.beta : p.alpha),
    Y: (p, ring, ahead) => fading(p, p.decay_rate * (ring.time - ring.vacated[ahead])),
    Z: (p, ring, ahead, gap) => fading(p, (p.decay_rate * (gap + 1)) / p.beta),
    NaSch: (p) => p.alpha,
  };

  class Ring {
    constructor(model, parameters, length, seed) {
      Object.assign(this, { parameters, length, time: 0, hops: 0, rule: RULES[model] });
      this.random = generator(seed);
      const arrival = model === "BRMPU" ? Math.min(parameters.arrival_rate, 1) : 0;
      this.logNoArrival = Math.log1p(-arrival);
      this.vacated = new Int32Array(length);
      this.arrival = new Float64Array(length);
      const buses = [], wanted = Math.round(parameters.density * length);
      for (let stop = 0; stop < length; stop++) {
        const taken = this.random() * (length - stop) < wanted - buses.length;
        if (taken) buses.push(stop);
        this.arrival[stop] = taken ? Infinity : this.nextArrival();
      }
      this.buses = Int32Array.from(buses); // each is followed by its leader
    }

    // The step at which passengers will come to a stop vacated now: one draw, not one per step.
    nextArrival() {
      if (this.logNoArrival === 0) return Infinity;
      return this.time + 1 + Math.floor(Math.log(1 - this.random()) / this.logNoArrival);
    }

    waiting(stop) {
      return this.arrival[stop] <= this.time;
    }

    // Time headways are counted into `headways`, whose last bin takes all longer ones.
    step(headways) {
      const { buses, length, vacated } = this, first = buses[0];
      this.time++;
      for (let bus = 0; bus < buses.length; bus++) {
        const stop = buses[bus], leader = bus + 1 < buses.length ? buses[bus + 1] : first;
        const gap = leader > stop ? leader - stop - 1 : leader + length - stop - 1;
        const ahead = stop + 1 < length ? stop + 1 : 0;
        if (gap === 0 || this.random() >= this.rule(this.parameters, this, ahead, gap)) continue;
        if (headways && vacated[stop]) {
          headways[Math.min(this.time - vacated[stop], headways.length - 1)]++;
        }
        vacated[stop] = this.time;
        this.arrival[stop] = this.nextArrival();
        this.arrival[ahead] = Infinity;
        buses[bus] = ahead;
        this.hops++;
      }
    }

    // 1 for a bus, 2 for waiting passengers, 0 for neither.
    snapshot() {
      const stops = Uint8Array.from(this.arrival, (_, stop) => (this.waiting(stop) ? 2 : 0));
      for (const stop of this.buses) stops[stop] = 1;
      return stops;
    }

    // G(r) of equations (15) and (16).
    correlation(reach) {
      const { buses, length } = this, pairs = new Float64Array(reach + 1), c = buses.length / length;
      for (let bus = 0; bus < buses.length; bus++) {
        for (let further = 0; further < buses.length; further++) {
          const r = (buses[(bus + further) % buses.length] - buses[bus] + length) % length;
          if (r > reach) break;
          pairs[r]++;
        }
      }
      return pairs.map((count) => (count / length - c * c) / (c * (1 - c)));
    }
  }

  return { Ring };
}
