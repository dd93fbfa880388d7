"""Each register in terms of the starting values τ, and the net effect of a call."""

from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from attrs import evolve

from ..errors import OverBudget
from ..language.storage import Registers, Vector
from ..rings import ring_of
from ..state import State
from ..unknowns.notation import TOO_LARGE, Form, Notation, Part, counted, numbers, subscript
from ..unknowns.polynomials import Polynomials
from ..unknowns.recalling import Effects, Recalling
from .breakpoints import Breakpoint
from .observer import Observer, registers_of
from .registers import count
from .search import Search

MOST_REGISTERS = 1024
FEW, SHORTEST_BLOCK = 12, 4  # among so few registers, a shorter vector is written one by one
EFFORT = 600_000  # for one look, in steps of the reference engine
A_STEP = 3  # the least effort of following one
LEAD = 2000  # steps; forms kept this far back make the next looks backwards cheap
NOT_FOLLOWED = "the way here could not be followed in symbols"
ONLY_HERE = "on this tape; a register's value has steered the run or gone into an array"
TOO_MANY = f"symbols are kept for at most {MOST_REGISTERS:,} registers"

Key = tuple[Registers, int | range]  # a register or a vector


class Listing(NamedTuple):
    forms: dict[str, Form]  # by the name of the register or vector
    signals: dict[str, int]  # each register's constant term, where it is known
    starts: dict[str, str]  # the symbol for what each of them held
    note: str = ""  # why there are no forms


class Symbols:
    """Follows the run from where its registers came to be. Looks cost least in order of time."""

    def __init__(
        self, observer: Observer, patience: int | None = None, block: int = SHORTEST_BLOCK
    ) -> None:
        """`patience` limits the effort of all looks at products, which no summary shortens."""
        self._patience, self._has_products, self._block = patience, False, block
        self._observer, self._timeline = observer, observer.timeline
        self._readers = list(observer.banks.values())
        self._renewals = frozenset[int]().union(*(reader.renewals for reader in self._readers))
        self.notation = Notation()
        self._epoch, self._reached = -1, 0
        self._forms: Polynomials | None = None  # None once the way is lost
        self._lost: int | None = None  # the step at which it was
        self._lead: Polynomials | None = None
        self._listed: tuple[object, Listing] = (None, Listing({}, {}, {}))
        self._written: dict[Part, tuple[object, Form | None, dict[str, int]]] = {}
        self._effects: dict[object, list[str]] = {}
        self._effort_for_effects = 3 * EFFORT
        self._recalled: Effects = {}
        self._vectors = {
            (family.bank, registers_of(vector))
            for code in observer.program.codes
            for meaning in code.procedure.arguments.values()
            if isinstance(meaning, Vector)
            for family in [meaning.family]
            for vector in family
        }
        self.runs = {bank: self._runs(bank) for bank in observer.banks}
        self._few = sum(bank.count for bank in observer.banks) <= MOST_REGISTERS
        self._placed: tuple[object, dict[Key, Part]] = (None, {})

    def _follower(self, start: State) -> Polynomials:
        if self._timeline.engine == "quick":
            return Recalling(self._timeline, start, self._recalled)
        return Polynomials(self._timeline, start)

    def _runs(self, bank: Registers) -> list[range]:
        """The bank as the vectors that the program passes around, and the registers between."""
        ends = (end for own, run in self._vectors if own is bank for end in (run.start, run.stop))
        cuts = sorted({0, bank.count, *ends})
        return list(map(range, cuts, cuts[1:]))

    def _parts(self, state: State) -> dict[Key, Part]:
        layout = [count(state, reader.movers) for reader in self._readers]
        if layout == self._placed[0]:
            return self._placed[1]
        parts: dict[Key, Part] = {}
        for reader in self._readers:
            bank, name = reader.bank, reader.name
            tau = "τ" if reader is self._readers[0] else f"τ_{name}"
            cells = reader.cells(state, range(bank.count))
            for run in self.runs[bank] if len(cells) == bank.count else ():
                entries = tuple(tau + subscript(k) for k in run)
                long = len(run) >= (self._block if bank.count <= FEW else 2)
                if long and (bank, run) in self._vectors:
                    span, own = f"[{run.start}:{run.stop}]", tuple(cells[k] for k in run)
                    parts[bank, run] = Part(name + span, tau + span, own, entries)
                else:
                    for k, symbol in zip(run, entries, strict=True):
                        parts[bank, k] = Part(f"{name}[{k}]", symbol, (cells[k],), (symbol,))
        self._placed, self._written = (layout, parts), {}
        return parts

    def restart(self, state: State) -> bool:
        """Begin anew at a state in which every register holds its τ. False if one does not."""
        if not any(reader.is_fresh(state) for reader in self._readers):
            return False
        self._epoch, self._reached = count(state, self._renewals), state.steps
        self._forms, self._lead, self._lost = self._follower(state), None, None
        return True

    def _followed(self, state: State) -> Polynomials | None:
        epoch, goals = count(state, self._renewals), [state.steps]
        if epoch != self._epoch or state.steps < self._reached:
            self._rewind(state, epoch)
            if self._forms and state.steps - self._forms.machine.steps > 2 * LEAD:
                goals.insert(0, state.steps - LEAD)
        # No epoch until it has arrived, as Ctrl-C may leave the forms half way through a step.
        self._epoch = -1
        for goal in goals:
            if self._forms and not self._follow(self._forms, goal, EFFORT):
                self._lost, self._forms = self._forms.machine.steps, None
            if self._forms and goal < state.steps:
                self._lead = self._forms.copy()
        self._epoch, self._reached = epoch, state.steps
        if not self._forms:
            self.restart(state)
        return self._forms

    def _follow(self, forms: Polynomials, goal: int, effort: int) -> bool:
        if self._patience is None:
            return forms.follow(goal, effort)
        before, steps = forms.effort, goal - forms.machine.steps
        # A long way is not begun, so that patience is left for the short ones.
        if self._has_products and A_STEP * steps > self._patience // 3:
            return False
        arrived = forms.follow(goal, effort)
        if forms.products:
            self._patience, self._has_products = self._patience - (forms.effort - before), True
        return arrived

    def _rewind(self, state: State, epoch: int) -> None:
        """Take up the forms of an earlier step, unless the way from there is known to be lost."""
        self._forms = None
        if epoch == self._epoch and self._lost is not None and self._lost < state.steps:
            return
        if epoch == self._epoch and self._lead and self._lead.machine.steps <= state.steps:
            self._forms = self._lead.copy()
            return
        search = Search(self._timeline, state)
        renewal = Breakpoint("a renewal", triggers=self._renewals)
        search.backward([renewal] if epoch else [], including_here=True)
        self._lead = self._lost = None
        self.restart(search.reached)

    def listing(self, state: State) -> Listing:
        if not any(reader.exists(state) for reader in self._readers):
            return Listing({}, {}, {})
        if not self._few:
            return Listing({}, {}, {}, TOO_MANY)
        key = count(state, self._renewals), count(state, self._observer.places.tape_writes)
        if key != self._listed[0]:
            self._listed = key, self._listing(state, self._followed(state))
        return self._listed[1]

    def _listing(self, state: State, forms: Polynomials | None) -> Listing:
        parts, listing = self._parts(state), Listing({}, {}, {})
        places = _places(parts)
        for (bank, run), part in parts.items():
            found = self._observer.banks[bank].read(state, [run] if isinstance(run, int) else run)
            held, form = list(found.values()), None
            if forms:
                rows = [(forms.cells.get(r.cell, {r.cell: 1}), r.value) for r in held]
                # Most parts are as they were at the last look, and a large block is slow to write.
                if self._written.get(part, (None,))[0] != (now := (forms, rows)):
                    signals = {
                        r.name: counted(forms.constant(*row), r.modulus)
                        for r, row in zip(held, rows, strict=True)
                        if forms.is_polynomial(row[0])
                    }
                    form = self.notation.written(forms, rows, places, part)
                    self._written[part] = now, form, signals
                _, form, signals = self._written[part]
                listing.signals.update(signals)
                if form and not forms.on_every_tape:
                    form = evolve(form, note=ONLY_HERE)
            listing.starts[part.name] = part.symbol
            note = TOO_LARGE if forms else NOT_FOLLOWED
            listing.forms[part.name] = form or numbers(part, [r.added for r in held], note)
        return listing

    def words(self, state: State) -> list[tuple[str, Form]]:
        """The words of the work tape that hold something read from the registers."""
        if not self.listing(state).forms or not (forms := self._followed(state)):
            return []
        places, found = _places(self._parts(state)), []
        with suppress(OverBudget):
            for word, terms, value in forms.words():
                if form := self.notation.written(forms, [(terms, value)], places):
                    form = form if forms.on_every_tape else evolve(form, note=ONLY_HERE)
                    found.append((word.name, form))
        return found

    def effect(self, entry: State, end: State, names: Mapping[object, str]) -> list[str] | None:
        """What a call adds to each register, in terms of what they held when it began.

        Registers and vectors go by `names`, if they have one. None if there are no forms.
        """
        frame = entry.frames[-1]
        code = self._observer.program.code_at[frame.pc]
        if not self._few or count(entry, self._renewals) != count(end, self._renewals):
            return None
        reads = code.procedure.effects.reads
        key = (
            code,
            count(entry, self._renewals),
            frozenset(names.items()),
            *(frame.values.get(parameter) for parameter in code.procedure.parameters),
            *(value for word, value in entry.shared.items() if word in reads),
            *(words.tobytes() for word, words in entry.arrays.items() if word in reads),
        )
        if key in self._effects:
            return self._effects[key]
        effort = min(EFFORT, self._effort_for_effects)
        hopeless = self._timeline.engine == "reference" and end.steps - entry.steps > effort // 2
        if hopeless or effort <= 0 or not (parts := self._named(entry, names)):
            return None
        forms = self._follower(entry)
        arrived = self._follow(forms, end.steps, effort)
        self._effort_for_effects -= forms.effort
        if not (arrived and forms.on_every_tape):
            return None
        found = self._gains(forms, parts, code.backward)
        if found is not None and forms.affine and end.random_bits == entry.random_bits:
            self._effects[key] = found
        return found

    def _named(self, state: State, names: Mapping[object, str]) -> dict[Key, Part]:
        own: dict[object, str] = dict(names)
        for key, name in names.items():
            if isinstance(key, tuple) and isinstance(key[1], range):
                own |= {(key[0], k): f"{name}[{k - key[1].start}]" for k in key[1]}
        named = ((key, own.get(key, part.name), part) for key, part in self._parts(state).items())
        return {
            key: Part(name, name, part.cells, tuple(_entries(name, part)))
            for key, name, part in named
        }

    def _gains(self, forms: Polynomials, parts: dict[Key, Part], undoes: bool) -> list[str] | None:
        """An inverse is said to take away what its routine adds."""
        ring, sign = ring_of(forms.modulus), -1 if undoes else 1
        places, changed, found = _places(parts), set(forms.changed()), []
        for part in (part for part in parts.values() if changed.intersection(part.cells)):
            rows = []
            for cell in part.cells:
                terms = dict(forms.cells.get(cell, {cell: 1}))
                terms[cell] = ring.minus(terms.get(cell, 0), 1)
                now = forms.value(cell)
                gained = ring.minus(now, forms.first.get(cell, now))
                factors = {u: ring.times(factor, sign) for u, factor in terms.items() if factor}
                rows.append((factors, ring.times(gained, sign)))
            if not (form := self.notation.written(forms, rows, places, sign=1)):
                return None
            gain = str(form)
            negative = gain[0] == "−" and " " not in gain
            update = "+=" if negative == undoes else "−="
            found.append(f"{part.name} {update} {gain[1:] if negative else gain}")
        return found


def _entries(name: str, part: Part) -> list[str]:
    return [f"{name}[{k}]" for k in range(len(part.cells))] if part.cells[1:] else [name]


def _places(parts: Mapping[Key, Part]) -> dict[int, tuple[Part, int]]:
    return {cell: (part, k) for part in parts.values() for k, cell in enumerate(part.cells)}
