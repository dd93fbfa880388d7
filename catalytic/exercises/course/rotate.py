"""A rotation

Make rotate move each of the 6 values one register to the left, and the first value to the end.
"""

from catalytic import Vector, subroutine


@subroutine
def rotate(v: Vector):
    pass


from catalytic.exercises import Exercise

exercise = Exercise(rotate, lambda v: v[1:] + v[:1], length=6)
