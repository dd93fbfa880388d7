"""Affine maps of registers: building them from their columns, and putting them into words."""

from collections.abc import Iterable, Mapping

from ...machine.words import Variable
from .report import AffineMap

Place = int | Variable  # a cell, or an accumulator
Change = Mapping[Place, int]  # what is added to each place, where that is not 0


def affine_map(
    modulus: int, names: Mapping[Place, str], offset: Change, columns: Mapping[Place, Change]
) -> AffineMap:
    """The map that adds `offset`, and `columns[c]` for each unit in cell c."""
    used = {*offset, *(cell for c, column in columns.items() if column for cell in (c, *column))}
    cells = [cell for cell in names if cell in used]
    return AffineMap(
        modulus,
        tuple(names[cell] for cell in cells),
        tuple(
            tuple((columns.get(j, {}).get(i, 0) + (i == j)) % modulus for j in cells) for i in cells
        ),
        tuple(offset.get(cell, 0) for cell in cells),
    )


class Update:
    """A map as an assignment: `targets sign M·sources + b`, without the registers that stay."""

    def __init__(self, m: AffineMap, subtracting: bool) -> None:
        every, p = range(len(m.registers)), m.modulus
        changed = [
            i for i in every if m.offset[i] or any(m.matrix[i][j] != (i == j) for j in every)
        ]
        adds = all(m.matrix[i][i] == 1 for i in changed)
        factor = -1 if adds and subtracting else 1
        rows = [[factor * (m.matrix[i][j] - (adds and i == j)) % p for j in every] for i in changed]
        used = [j for j in every if any(row[j] for row in rows)]
        self.sign = "←" if not adds else "-=" if subtracting else "+="
        self.targets = [m.registers[i] for i in changed]
        self.sources = [m.registers[j] for j in used]
        self.matrix = [[row[j] for j in used] for row in rows]
        self.offset = [factor * m.offset[i] % p for i in changed]

    @property
    def spelled_out(self) -> bool:
        """Whether the text gives every coefficient."""
        return len(self.targets) <= 1 and len(self.sources) <= 3

    def __str__(self) -> str:
        if not self.targets:
            return "changes no register"
        if self.spelled_out:
            pairs = zip(self.matrix[0], self.sources, strict=True)
            terms = [f"{factor}·{name}".removeprefix("1·") for factor, name in pairs]
            target, constant = self.targets[0], str(self.offset[0])
        else:
            terms = [f"M·{_groups(self.sources)}"] if self.sources else []
            target, constant = _groups(self.targets), "b"
        total = " + ".join([*terms, constant] if any(self.offset) else terms)
        return f"{target} {self.sign} {total}, and no other register changes"


def _groups(names: Iterable[str]) -> str:
    stems = dict.fromkeys(name.partition("[")[0] for name in names)
    groups = [f"{stem}s" if stem in ("register", "cell") else stem for stem in stems]
    return groups[0] if len(groups) == 1 else f"({', '.join(groups)})"
