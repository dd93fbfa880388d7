"""Random programs in the style of the paper's: recursions over vectors, mostly affine."""

import itertools

from generated_programs import indented

STORAGE = """
work = Shared(p=range(2, 2**31 + 1), level=range(9), z=range(50), sum=range(-9, 10**6),
              path=Array(3, range(30)), table=Array(300, range(7)), gain=range(2**31))
given = Input(ws=Array(7, range(-9, 9)))
r = {bank}
u, v, w = r.vectors(3, 4)
a, b, c = r.vectors(3, 4, start={shift})

@function
def weight(k: int):
    return given.ws[k % 7] * work.z + work.table[k % 3]

@function
def scan(k: Annotated[int, range(8)]):
    total = variable(range(64))
    for j in range(k):
        total = (total + j * work.{scanned} + 1) % 64
    return total

@function
def tree(k: Annotated[int, range(6)]) -> Annotated[int, range(100)]:
    return 1 if k < 2 else (tree(k - 1) + tree(k - 2) * work.level) % 100

@function
def edge(k: int):
    if k % 3 == 0:
        return k & 1
    return work.gain

@subroutine
def descend():
    work.level += 1
"""
INPUTS = {"ws": [3, -7, 0, 8, -1, 1, 1]}
MODULI = [2, 3, 4, 6, 7, 12, 16, 101, 1000, 65521, 2**31 - 1, 2**31]
HEAD = "(x: Vector, y: Vector, t: Vector, k: Annotated[int, range(3)]):"


class AffineGenerator:
    """`wild` programs may fault, alias their vectors, or not be affine at all."""

    def __init__(self, rng, wild=False):
        self.rng, self.wild = rng, wild
        self.names = itertools.count()

    def plain(self, atoms):
        a, b = self.rng.choices([*atoms, "1", "2", "5", "work.level", "work.z"], k=2)
        return self.rng.choice(
            [a, f"({a} - {b})", f"weight({a} + {b})", f"scan({a} % 8)", f"tree({a} % 6)"]
        )

    def update(self, atoms):
        rng, name = self.rng, f"h{next(self.names)}"
        to, one, two = rng.sample("xyt", 3)
        i, j, k = (f"({rng.choice(atoms)} + {rng.randrange(4)}) % 4" for _ in "ijk")
        sign, f, g = rng.choice("+-"), self.plain(atoms), self.plain(atoms)
        choices = [
            [f"{to}[{i}] {sign}= {one}[{j}]"],
            [f"{to}[{i}] {sign}= {one}[{j}] * {f}"],
            [f"{to}[{i}] {sign}= {g} - {two}[{k}] + {f} * {one}[{j}]"],
            [f"{to}[{i}] {sign}= ((({one}[{j}] << k) - {two}[{k}]) % work.p) * {f}"],
            [f"{to}[{i}] {sign}= {f}"],
            [f"{to}[{i}] {sign}= {to}[({i} + 1) % 4] * {f}"],
            [f"{to}[{i}], {one}[{j}] = {one}[{j}], {to}[{i}]"],
            [f"{to}[{i}], {to}[{j}] = {to}[{j}], {to}[{i}]"],
            [f"r[15] {sign}= {one}[{j}]", f"r[14] {sign}= r[15] * 3"],
            [f"{name} = {one}[{j}] * 2", f"{to}[{i}] += {name}", f"{two}[{k}] -= {name} + 1"],
            [f"{to}[{i}] {rng.choice('*/')}= {rng.choice(['-1', '11', f'1 + 12 * ({f} & 1)'])}"],
            [
                f"{name} = edge({i})",
                f"if {name} != 0:",
                f"    {to}[{i}] {sign}= {one}[{j}] * {name}",
            ],
            [f"{to}[{i}] {sign}= {rng.choice(['', f'{one}[{j}] * '])}work.gain"],
            [
                f"if {rng.choice(atoms)} == 1:",
                f"    {to}[{i}] += {one}[{j}] * work.path[{rng.randrange(3)}]",
            ],
            [f"work.path[k] ^= {rng.choice(atoms)} & 7"],
        ]
        if self.wild and rng.random() < 0.15:
            choices = [
                [f"{to}[{i}] += {one}[{j}] % 5 * {two}[{k}]"],
                [f"if {one}[{j}] > 1:", f"    {to}[{i}] += 1"],
                [f"{to}[{i}] *= {rng.choice([f, f'{one}[{j}]'])}"],
                [f"{to}[{i}] += {rng.choice(['edge(k) + 1', 'work.gain > 5'])}"],
                [f"work.sum += {rng.choice(atoms)} * 9000"],
                [f"{to}[{i}] += r[{i} + {rng.randrange(12)}]"],
                [f"{to}[{rng.choice(atoms)} + work.level // 2] += 1"],
                [f"{to}[{i}] += 7 // (work.z + work.level - {rng.randrange(9)})"],
                [f"{name} = r[{j}]", f"{to}[{i}] += {name}"],
            ]
        lines = rng.choice(choices)
        return ["if k < 9:", *indented(lines)] if lines[0].startswith(name) else lines

    def call(self, callee):
        rng = self.rng
        vectors = rng.sample("xyt", 3)
        if self.wild and rng.random() < 0.05:
            vectors = rng.choices("xyt", k=3)
        routine = rng.choice([callee, f"inverse({callee})"])
        return f"{routine}({', '.join(vectors)}, {rng.choice(['k', '(k + 1) % 3', '0'])})"

    def leaf(self, name):
        rng, lines = self.rng, []
        for _ in range(rng.randint(1, 2)):
            body = [line for _ in range(rng.randint(1, 2)) for line in self.update(["i", "k"])]
            lines += [f"for i in range({rng.choice(['4', 'k + 1', '2'])}):", *indented(body)]
        return ["@subroutine", f"def {name}{HEAD}", *indented(lines)]

    def recursion(self, name, base, levels):
        rng = self.rng
        if rng.random() < 0.4:
            body = [f"inverse({name})(t, y, x, k)", f"{name}(x, t, y, k)"]
            body += [f"{name}(t, y, x, k)", f"inverse({name})(x, t, y, k)"]
        else:
            body = [self.call(name)]
            for _ in range(rng.randint(1, 2)):
                body += rng.choice(
                    [
                        [self.call(name)],
                        self.update(["k"]),
                        [f"with {self.call(base)}:", *indented([self.call(name)])],
                    ]
                )
        lines = [f"if work.level >= {levels}:", f"    {self.call(base)}", "else:"]
        lines += indented(["with descend():", *indented(body)])
        return ["@subroutine", f"def {name}{HEAD}", *indented(lines)]

    def program(self):
        rng = self.rng
        storage = STORAGE.format(
            bank="allocate(16, work.p)",
            shift=rng.choice([0, 1, 2]),
            scanned=rng.choice(["z", "level"]),
        )
        first, second = rng.choices(["u, v, w", "a, b, c", "w, u, v"], k=2)
        body = [
            f"work.p = {rng.choice(MODULI)} if round else {rng.choice(MODULI)}",
            "with r.prepared():",
            "    for turn in range(3):",
            f"        work.{rng.choice(['z', 'table[1]'])} = turn // 2 + round",
            f"        work.gain = {rng.choice([0, 1, 5])} + turn * {rng.choice([1, 2**29 + 7])}",
            f"        outer({first}, turn)",
            f"        with inner({second}, 2):",
            "            output(r[0] + r[5] + r[10] + r[14] + tree(5))",
            f"        inverse(outer)({first}, turn)",
        ]
        lines = [
            storage,
            *self.leaf("leaf"),
            *self.recursion("inner", "leaf", rng.randint(1, 2)),
            *self.recursion("outer", rng.choice(["leaf", "inner"]), rng.randint(1, 2)),
            "@driver",
            "def main():",
            *indented(["for round in range(2):", *indented(body)]),
        ]
        return "\n".join(lines) + "\n"
