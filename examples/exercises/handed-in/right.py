from catalytic import Input, Register, inverse, subroutine

given = Input(a=range(10), b=range(10))


@subroutine
def add_a(x: Register):
    x += given.a


@subroutine
def add_times_b(out: Register, x: Register):
    out += x * given.b


@subroutine
def multiply(out: Register, scratch: Register):
    inverse(add_times_b)(out, scratch)
    with add_a(scratch):
        add_times_b(out, scratch)
