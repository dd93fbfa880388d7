"""A quarter turn

Make quarter_turn turn the pair (x, y) into (y, −x).
"""

from catalytic import Register, subroutine


@subroutine
def quarter_turn(x: Register, y: Register):
    pass


from catalytic.exercises import Exercise

exercise = Exercise(quarter_turn, lambda x, y: (y, -x))
