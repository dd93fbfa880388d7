"""The total weight of a grid's paths: Theorem 6.7, from Lemma 6.3 (INNER) and Lemma 6.6 (OUTER).

A weight oracle is a function `weight(layer, row, slope)`. It gives the weight mod p of the edge
from (layer, row) to (layer + 1, row + slope), for a slope of -1, 0 or 1.
"""

from typing import Annotated

from attrs import frozen

from ...machine import (
    Routine,
    Shared,
    Vector,
    Vectors,
    driver,
    expect,
    function,
    inverse,
    subroutine,
)
from ...machine.words import Operand
from ..shared.amounts import ratio
from ..shared.facts import about
from ..shared.registers_program import Bank, allocate
from .shape import GridShape


@frozen
class GridAlgorithm:
    """`total_weight(u_layer, u_row, v_layer, v_row)` runs inside `with registers.prepared():`."""

    registers: Bank
    total_weight: Routine


def grid_algorithm(shape: GridShape, weight: Routine, modulus: Operand) -> GridAlgorithm:
    registers = allocate(shape.registers, modulus, shape.packing)
    window = registers.vectors(3, shape.window_rows)
    # The recursions share these, as passing them by value would cost log n bits a level.
    layers = Shared(first=range(shape.layers + 1), span=range(shape.layers + 1))
    halves = _halving(layers)
    classes, class_rows = shape.classes, shape.class_rows
    if classes == 1:
        vectors, propagate = window, _inner(shape, layers, halves, weight)
    else:
        vectors = registers.vectors(3, class_rows, start=3 * shape.window_rows)
        propagate = _outer(shape, layers, halves, weight, window)
    r_in, r_out, r_mid = vectors

    @subroutine
    def flow(u: int, v: int) -> None:
        """Pushes the registers of layer {first} along all paths to layer {first + span}."""
        if classes == 1:
            propagate(r_in, r_out, r_mid)
        else:
            propagate(r_in, r_out, r_mid, u // class_rows, v // class_rows)

    @subroutine
    def add_one(u: int) -> None:
        """Adds the signal: 1 in the source's register, on top of what it held."""
        r_in[u % class_rows] += 1

    @driver
    def after_flow(u: int, v: int) -> int:
        """What v's register holds once the flow has been pushed. The push is then undone."""
        flow(u, v)
        seen: int = r_out[v % class_rows]
        #: The target's register holds {seen}. That is noted, and the whole push is undone.
        inverse(flow)(u, v)
        return seen

    @driver
    def total_weight(u_layer: int, u: int, v_layer: int, v: int) -> int:
        """The total weight of all paths is the difference that a 1 at the source makes."""
        assert 0 <= u < shape.rows and 0 <= v < shape.rows, "that row is outside the grid"
        assert u_layer >= 0 and v_layer <= shape.layers, "that layer is outside the grid"
        if v_layer <= u_layer:
            expect(share=about("empty spans"))
            return u_layer == v_layer and u == v
        layers.first = u_layer
        layers.span = v_layer - u_layer
        #: A first push carries only borrowed values. The target then holds {r_1}, which is pure
        #: noise. That is noted, and the push is undone.
        r_1 = after_flow(u, v)
        add_one(u)
        r_2 = after_flow(u, v)
        #: The signal is taken out, so every register is as it was.
        inverse(add_one)(u)
        #: Both pushes brought the same noise. So the paths weigh {r_2} − {r_1} = {result}, mod
        #: {modulus}.
        return int((r_2 - r_1) % modulus)

    return GridAlgorithm(registers, total_weight)


def _halving(layers: Shared) -> tuple[Routine, Routine]:
    """Reversible moves to either half of the layers. `odd` is the bit that halving would lose."""

    @subroutine
    def first_half(odd: bool) -> None:
        layers.span -= odd
        layers.span //= 2

    @subroutine
    def second_half(odd: bool) -> None:
        first_half(odd)
        layers.first += layers.span
        layers.span += odd

    return first_half, second_half


def _inner(
    shape: GridShape, layers: Shared, halves: tuple[Routine, Routine], weight: Routine
) -> Routine:
    first_half, second_half = halves
    height = shape.window_rows

    @subroutine
    def push(r_in: Vector, r_out: Vector) -> None:
        """INNER's base case: r_out += r_in · W[layers {first} to {first + 1}], edge by edge."""
        for row in range(height):
            for slope in (-1, 0, 1):
                if slope == 0 or row != (0 if slope < 0 else height - 1):
                    expect(share=ratio(height - 1, height))
                    w = weight(layers.first, row, slope)
                    if w != 0:
                        expect(share=about("weights not 0"))
                        r_out[row + slope] += r_in[row] * w

    @subroutine
    def inner(r_in: Vector, r_out: Vector, r_mid: Vector) -> None:
        """INNER adds r_in · W[layers {first} to {first + span}] to r_out, half by half."""
        expect(
            depth=about("inner depth"), leaves=about("pushes"), forks=about("halvings"), even=True
        )
        if layers.span == 1:
            push(r_in, r_out)
        else:
            odd = layers.span & 1
            with second_half(odd):
                #: r_mid is not empty. What it would send to layer {first + span} is subtracted in
                #: advance.
                inverse(inner)(r_mid, r_out, r_in)
            with first_half(odd):
                #: r_in flows from layer {first} to layer {first + span}, on top of r_mid.
                inner(r_in, r_mid, r_out)
            with second_half(odd):
                #: r_mid flows on to layer {first + span}. The unknown values τ that it held before
                #: cancel there, so only what came from r_in arrives.
                inner(r_mid, r_out, r_in)
            with first_half(odd):
                #: The flow to layer {first + span} is taken back, so r_mid is as it was.
                inverse(inner)(r_in, r_mid, r_out)

    return inner


def _outer(
    shape: GridShape,
    layers: Shared,
    halves: tuple[Routine, Routine],
    weight: Routine,
    window: Vectors,
) -> Routine:
    first_half, second_half = halves
    classes, class_rows = shape.classes, shape.class_rows
    colour = range(classes)
    mask = Shared(
        l_in=range(shape.layers + 1),
        l_out=range(shape.layers + 1),
        i_top=range(shape.rows - shape.window_rows + 1),
        i_in=range(classes * class_rows),
        i_out=range(classes * class_rows),
    )

    @function
    def masked_weight(layer: int, offset: int, slope: int) -> int:
        """The oracle in the window, but paths start in class c_in and end in class c_out."""
        row = mask.i_top + offset
        if layer == mask.l_in and not 0 <= row - mask.i_in < class_rows:
            expect(share=about("masked first"))
            return 0
        if layer + 1 == mask.l_out and not 0 <= row + slope - mask.i_out < class_rows:
            expect(share=about("masked last"))
            return 0
        return int(weight(layer, row, slope))

    inner = _inner(shape, layers, halves, masked_weight)
    w_in, w_out, w_mid = window

    @subroutine
    def open_window(c_in: int, c_out: int) -> None:
        mask.l_in += layers.first
        mask.l_out += layers.first + layers.span
        mask.i_in += c_in * class_rows
        mask.i_out += c_out * class_rows
        # A window that would pass the grid's edge slides back inside.
        above = max(min(c_in, c_out) - 1, 0) * class_rows
        mask.i_top += min(above, shape.rows - shape.window_rows)

    @subroutine
    def swap_in(r: Vector, w: Vector, start: int) -> None:
        """Exchanges a class's registers with their rows of the window."""
        for k in range(min(class_rows, shape.rows - start)):
            expect(turns=shape.rows_of_a_class)
            r[k], w[start - mask.i_top + k] = w[start - mask.i_top + k], r[k]

    @subroutine
    def cross_window(r_in: Vector, r_out: Vector, c_in: int, c_out: int) -> None:
        """OUTER's base case: INNER crosses a window, if the two classes are neighbours."""
        if abs(c_in - c_out) <= 1:
            expect(share=about("close classes"))
            with (
                open_window(c_in, c_out),
                swap_in(r_in, w_in, mask.i_in),
                swap_in(r_out, w_out, mask.i_out),
            ):
                inner(w_in, w_out, w_mid)

    @function
    def passable(c_in: int, c_mid: int, c_out: int) -> bool:
        """Whether a path, which moves at most one row a layer, can cross c_mid half way."""
        half = layers.span // 2
        if (abs(c_in - c_mid) - 1) * class_rows >= half:
            return False
        return bool((abs(c_mid - c_out) - 1) * class_rows < layers.span - half)

    @subroutine
    def outer(
        r_in: Vector,
        r_out: Vector,
        r_mid: Vector,
        c_in: Annotated[int, colour],
        c_out: Annotated[int, colour],
    ) -> None:
        """OUTER adds r_in · W[layers {first} to {first + span}] to r_out, class by class."""
        expect(
            depth=about("outer depth"), leaves=about("windows"), forks=about("splits"), even=True
        )
        if layers.span <= class_rows:
            cross_window(r_in, r_out, c_in, c_out)
        else:
            odd = layers.span & 1
            #: Again: The same four calls follow for {more} more class(es) of the middle layer.
            for c_mid in range(classes):
                if not shape.prune or passable(c_in, c_mid, c_out):
                    expect(share=about("passable"))
                    with second_half(odd):
                        #: r_mid stands for class {c_mid}, and is not empty. What it would send to
                        #: layer {first + span} is subtracted in advance.
                        inverse(outer)(r_mid, r_out, r_in, c_mid, c_out)
                    with first_half(odd):
                        #: r_in flows to class {c_mid} of layer {first + span}, on top of r_mid.
                        outer(r_in, r_mid, r_out, c_in, c_mid)
                    with second_half(odd):
                        #: r_mid flows on to layer {first + span}. The unknown values τ that it held
                        #: before cancel there, so only what came from r_in arrives.
                        outer(r_mid, r_out, r_in, c_mid, c_out)
                    with first_half(odd):
                        #: The flow to layer {first + span} is taken back, so r_mid is as it was.
                        inverse(outer)(r_in, r_mid, r_out, c_in, c_mid)

    return outer
