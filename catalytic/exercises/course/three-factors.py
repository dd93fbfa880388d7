"""Three factors

Make multiply_three add a·b·c·x to out, by calls of multiply_into and times_c alone.
"""

from catalytic import Input, Register, subroutine

given = Input(a=range(101), b=range(101), c=range(101))


@subroutine
def multiply_into(out: Register, x: Register, scratch: Register):
    out -= scratch * given.b
    scratch += x * given.a
    out += scratch * given.b
    scratch -= x * given.a


@subroutine
def times_c(out: Register, x: Register):
    out += x * given.c


@subroutine
def multiply_three(out: Register, x: Register, scratch: Register):
    pass


from catalytic.exercises import Exercise

exercise = Exercise(
    multiply_three,
    lambda out, x, scratch, given: (out + given.a * given.b * given.c * x, x, scratch),
    cases=[{"a": 2, "b": 3, "c": 5}, {"a": 7, "b": 2, "c": 3}],
    uses=["multiply_into", "times_c"],
)
