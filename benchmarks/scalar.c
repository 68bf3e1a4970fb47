/* The yardstick: tuned scalar loops over buses, with an inline SFC64 generator.
 * Each runs `steps` steps from the sorted positions x[0..n), and returns the number of hops.
 * x has room for one more entry, the leader of the last bus. */
#include <stdint.h>

typedef struct { uint64_t a, b, c, counter; } Generator;

static inline uint64_t draw(Generator *g) {
    uint64_t bits = g->a + g->b + g->counter++;
    g->a = g->b ^ (g->b >> 11);
    g->b = g->c + (g->c << 3);
    g->c = ((g->c << 24) | (g->c >> 40)) + bits;
    return bits;
}

/* Passengers are lazy: chance[age] is the chance that some arrived in `age` unwatched steps.
 * known[stop] is the last step at which the stop was known to have none; 0 stands for "some". */
int64_t bus_route(int32_t *restrict x, int n, int length, int32_t *restrict known, int time,
                  int steps, const uint32_t *restrict chance, int oldest, Generator *saved,
                  uint32_t alpha, uint32_t beta) {
    Generator g = *saved;
    int64_t hops = 0;
    for (int now = time + 1; now <= time + steps; now++) {
        x[n] = x[0];
        for (int i = 0; i < n; i++) {
            uint64_t bits = draw(&g);
            int here = x[i], ahead = here + 1 == length ? 0 : here + 1;
            int open = ahead != x[i + 1];
            unsigned age = now - known[ahead];
            age = age < oldest ? age : oldest;
            int waiting = (uint32_t)bits <= chance[age];
            uint32_t odds = waiting ? beta : alpha;
            int hop = open & ((uint32_t)(bits >> 32) < odds);
            known[ahead] = (waiting & open & ~hop) ? 0 : now;
            known[here] = now;
            x[i] = hop ? ahead : here;
            hops += hop;
        }
    }
    *saved = g;
    return hops;
}

/* chance[age] is equation (1); known[stop] is the last step that began with a bus there. */
int64_t model_y(int32_t *restrict x, int n, int length, int32_t *restrict known, int time,
                int steps, const uint32_t *restrict chance, int oldest, Generator *saved) {
    Generator g = *saved;
    int64_t hops = 0;
    for (int now = time + 1; now <= time + steps; now++) {
        x[n] = x[0];
        for (int i = 0; i < n; i++) {
            int here = x[i], ahead = here + 1 == length ? 0 : here + 1;
            unsigned age = now - known[ahead];
            age = age < oldest ? age : oldest;
            int hop = (ahead != x[i + 1]) & ((uint32_t)draw(&g) < chance[age]);
            known[here] = now;
            x[i] = hop ? ahead : here;
            hops += hop;
        }
    }
    *saved = g;
    return hops;
}

/* chance[gap] is equation (2), and 0 for no gap. Positions are not wrapped. */
int64_t model_z(int32_t *restrict x, int n, int length, int steps,
                const uint32_t *restrict chance, Generator *saved) {
    Generator g = *saved;
    int64_t hops = 0;
    for (int step = 0; step < steps; step++) {
        x[n] = x[0] + length;
        for (int i = 0; i < n; i++) {
            int hop = (uint32_t)draw(&g) < chance[x[i + 1] - x[i] - 1];
            x[i] += hop;
            hops += hop;
        }
    }
    *saved = g;
    return hops;
}
