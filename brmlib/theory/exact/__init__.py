"""Models Y and Z, and every `GapModel`, solved on an infinite ring with no approximation.

If a bus hops with the same chance v in every step, then in the steady state so does the bus behind
it. So one pair of buses is enough. `by_gap` and `by_age` have the equations of chapter 7.
"""
