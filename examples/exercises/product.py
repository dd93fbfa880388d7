"""A product of two inputs

Make multiply add a·b to out, by at most four calls of add_a and add_times_b. Give it one
more register if you need one. That may hold anything, and must end as it began.
"""

from catalytic import Input, Register, inverse, subroutine

given = Input(a=range(10), b=range(10))


@subroutine
def add_a(x: Register):
    x += given.a


@subroutine
def add_times_b(out: Register, x: Register):
    out += x * given.b


@subroutine
def multiply(out: Register):
    pass


from catalytic.exercises import Exercise

exercise = Exercise(
    multiply,
    lambda out, given: out + given.a * given.b,
    cases=[{"a": a, "b": b} for a in range(10) for b in range(10)],
    uses=[add_a, add_times_b],
    most_calls=4,
    most_registers=2,
)
