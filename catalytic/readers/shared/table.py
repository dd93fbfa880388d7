"""Rows of cells from delimited text, for edge lists, curves and matrices alike."""

import csv
import re
from collections import Counter
from collections.abc import Container
from typing import NamedTuple

from catalytic.readers.shared.source import MAX_ITEMS, Source, shown

# A spreadsheet's #N/A or #DIV/0! is a bad value, which must not vanish as a comment.
_COMMENT = re.compile(r"#(?!N/A\b|NV\b|[A-Z/0]+[!?])|%|//|```")
_QUOTED = r'"(?:[^"]|"")*"'
# What may follow the cells: a remark, or the attributes that networkx writes after an edge.
_TAIL = re.compile(rf"""({_QUOTED})|\s#(?:\s.*)?$|[\s,;|]\{{(?:'.*|\}}\s*$)""")
_WORD = re.compile(rf"{_QUOTED}(?!\S)|\S+")
_DECIMAL_COMMA = re.compile(r"[-+−]?[\d.]*\d,\d+([eE][-+]?\d+)?")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060]")
# A quoted cell may go on over several lines. A comment's quotes mean nothing.
_CELL = r'(?: *"(?:[^"]++|"")*+" *(?=[,;\t|]|$)|[^,;\t|\n]*+)'
_RECORD = re.compile(rf"^(?![ \t]*(?:{_COMMENT.pattern})){_CELL}(?:[,;\t|]{_CELL})*+", re.MULTILINE)
# The line under a Markdown table's header, and its like in tables that are drawn with + and -.
_RULE = re.compile(r"(?=.*[|+])(?=.*(--|==|:-|^\|-\|))[-=+|:\s]+")


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


class Table(NamedTuple):
    rows: list[Row]
    delimiter: str  # " " stands for any run of white space
    comments: dict[int, str]  # by line
    headed: bool = False  # a rule shows that the first row is a header


def read_table(
    source: Source, text: str, *, decimal_comma: bool = False, not_comments: Container[int] = ()
) -> Table:
    """Split `text` into trimmed cells, without comments, blank rows and blank outer columns."""
    lines: dict[int, str] = {}
    comments: dict[int, str] = {}
    stated = None
    too_large = f"the table is larger than the limit of {MAX_ITEMS:,} lines or cells"
    if text.count("\n") > MAX_ITEMS:
        raise source.error(too_large)
    text = _INVISIBLE.sub("", text)
    text = _RECORD.sub(_on_one_line, text) if '"' in text else text
    for at, line in enumerate(text.split("\n"), 1):
        if control := _CONTROL.search(line):
            raise source.error(f"control character {shown(control[0])}; is this a text file?", at)
        if _COMMENT.match(line.lstrip()) and at not in not_comments:
            comments[at] = line.strip()
        elif not lines and (hint := re.match(r'"?sep=([^\w"])', line, re.IGNORECASE)):
            stated = hint[1]
        elif line.strip():
            lines[at] = _TAIL.sub(lambda match: match[1] or "", line)
    if ruled := _ruled(source, lines):
        lines, stated = ruled, "|"
    delimiter = stated or _delimiter(list(lines.values()), decimal_comma)
    rows, size = [], 0
    for at, line in lines.items():
        try:
            cells = split_line(line, delimiter)
        except csv.Error:
            raise source.error("a cell is too long", at) from None
        if (size := size + len(cells)) > MAX_ITEMS:
            raise source.error(too_large, at)
        if cells and cells[-1].endswith("\n"):
            raise source.error("a quote is not closed on this line", at)
        underlines = "---" in line and _RULE.fullmatch("|".join(cells))
        if any(cells := [cell.strip() for cell in cells]) and not underlines:
            rows.append(Row(at, cells))
    used = {column for row in rows for column, cell in enumerate(row.cells) if cell}
    kept = slice(min(used, default=0), max(used, default=0) + 1)
    headed = bool(ruled) and "\n+-" not in text  # a drawn table may have a rule under every row
    return Table([Row(at, cells[kept]) for at, cells in rows], delimiter, comments, headed)


def _on_one_line(record: re.Match[str]) -> str:
    """Blank lines follow, so that later lines keep their numbers."""
    return record[0].replace("\n", " ") + "\n" * record[0].count("\n")


def _ruled(source: Source, lines: dict[int, str]) -> dict[int, str]:
    """The rows of a Markdown table, without its rule and the text around it. Or none."""
    rules = {at for at, line in lines.items() if _RULE.fullmatch(line)}
    rows = {at: line for at, line in lines.items() if rules and "|" in line and at not in rules}
    headers = [at for at in rows if at + 1 in rules and at - 1 not in rows]
    if later := [at for at in headers[1:] if at - 1 not in rules]:
        raise source.error("a second Markdown table; save each in a file of its own", later[0])
    return {at: line for at, line in rows.items() if headers and at >= headers[0]}


def split_line(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        words = _WORD.findall(line)
        return [w[1:-1].replace('""', '"') if re.fullmatch(_QUOTED, w) else w for w in words]
    # An open quote swallows the line end, which is how the caller sees it.
    return next(csv.reader([line + "\n"], delimiter=delimiter, skipinitialspace=True))


def _delimiter(lines: list[str], decimal_comma: bool) -> str:
    votes = [vote for line in lines if (vote := _vote(line, decimal_comma))]
    # The first line may be a title with punctuation of its own.
    if len(votes) > 1 and any(map(str.isalpha, lines[0])):
        del votes[0]
    marks = Counter(vote for vote in reversed(votes) if vote != " ")
    if not marks:
        return " "
    best = marks.most_common(1)[0][0]
    # Tabs among spaces are only white space, unless they part names that have spaces in them.
    spaced = (" " in cell.strip() for line in lines if "\t" in line for cell in line.split("\t"))
    if best == "\t" and " " in votes and not any(spaced):
        return " "
    return best


def _vote(line: str, decimal_comma: bool) -> str | None:
    """The delimiter that this line suggests by itself."""
    bare = re.sub(_QUOTED, '"', line).replace(",\t", ", ").strip()
    for mark in ";\t":
        if mark in bare:
            return mark
    words = bare.split()
    commas = [word for word in words if "," in word]
    decimals = (decimal_comma or len(words) > 1) and all(map(_DECIMAL_COMMA.fullmatch, commas))
    if commas and not decimals:
        return ","
    if "|" in bare:
        return "|"
    return " " if len(words) > 1 else None
