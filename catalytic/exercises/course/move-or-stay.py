"""Move or stay

Make move_or_stay add r_in[u] to r_out[v] wherever u = v or an edge leads from u to v.
"""

from catalytic import Array, Input, Vector, bits, subroutine

N = 8
given = Input(edge=Array(N * N, bits(1)))


@subroutine
def move_or_stay(r_in: Vector, r_out: Vector):
    pass  # given.edge[u * N + v] is 1 if an edge leads from u to v.


from catalytic.exercises import Exercise


def goal(r_in, r_out, given):
    arriving = [sum(r_in[u] * given.edge[u * N + v] for u in range(N)) for v in range(N)]
    return r_in, [r_out[v] + r_in[v] + arriving[v] for v in range(N)]


cases = {}
for edges in [(0, 5), (6, 2)], [(u, (u + k) % N) for u in range(N) for k in (1, 2 + u % 5)]:
    name = "the edges " + ", ".join(f"{u}→{v}" for u, v in edges)
    cases[name] = {"edge": [int(divmod(k, N) in edges) for k in range(N * N)]}

exercise = Exercise(move_or_stay, goal, cases=cases, length=N)
