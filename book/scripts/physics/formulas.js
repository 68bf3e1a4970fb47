// Equations (3)–(14), as in brmlib/theory/estimates.py.

const NEGLIGIBLE = 1e-300;

// Each gives the chances per step that the follower arrives, and that the leader moves on.
function twoCluster(c, q) {
  const d = 1 - c;
  const yOverCD = 2 / (1 + Math.sqrt((c - d) ** 2 + 4 * (1 - q) * c * d));
  return { arrives: Math.min(q * c * yOverCD, q), g: Math.min(q * d * yOverCD, q) };
}

function meanField(c, q) {
  return { arrives: q * c, g: q * (1 - c) };
}

// P(τ) for τ = 1 … longest, and its `total` over all τ.
export function estimate({ approximation, density, rate, alpha, beta }, longest) {
  const rates = approximation === "2-cluster" ? twoCluster : meanField;
  const probability = Array(longest).fill(0);
  const lastArrival = Math.max(longest, 40 / (density * Math.min(alpha, beta)));
  let total = 0;
  for (let t1 = 1; t1 <= lastArrival; t1++) {
    const q = beta + (alpha - beta) * Math.exp(-rate * t1);
    const { arrives, g } = rates(density, q);
    const approach = arrives * (1 - arrives) ** (t1 - 1);
    total += approach;
    let blocked = approach * (1 - g) ** t1;
    let free = approach - blocked;
    for (let tau = t1 + 1; tau <= longest && free + blocked > NEGLIGIBLE; tau++) {
      probability[tau - 1] += free * q;
      free = free * (1 - q) + blocked * g;
      blocked *= 1 - g;
    }
  }
  return { probability, total };
}

export function nasch({ density, q }, longest) {
  return estimate({ approximation: "2-cluster", density, rate: 0, alpha: q, beta: q }, longest);
}
