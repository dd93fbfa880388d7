"""A table as LaTeX, Markdown, CSV or HTML. In each, text stays text."""

import csv
import html
import io
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ..number_text import padded, raised, shown
from . import tex
from .table import Formula, Mathematics, Table, is_number, one_line, value_of

_LETTERS_A_LINE = 84  # of LaTeX's article, in its small size
_NARROWEST = 16  # letters of a column that is wrapped
_ROWS_A_PAGE = 30
_ROWS_IN_A_NOTEBOOK = 200

_MARKDOWN = re.compile(r"[\\`*\[\]|~^$@]|(?<![^\W_])_|_(?![^\W_])")
# A formula's first sign, or what a spreadsheet would take for a number or a date.
_NOT_TEXT = re.compile(r"\s*([-+=@＝＋－＠]|[\d.][-+\d.,:/%eE ]*$)")


def as_csv(table: Table) -> str:
    """Every column, and every digit."""
    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    writer.writerows([_field(value_of(c)) for c in row] for row in (table.header, *table.rows))
    return text.getvalue().removesuffix("\n")


def _field(value: Any) -> str:
    if isinstance(value, Fraction):
        value = float(value) if value.denominator > 1 and abs(value) < 2**53 else round(value)
    if is_number(value):
        return str(Decimal(value) if type(value) is int else value)
    if value is None:
        return ""
    lines = value.splitlines() if isinstance(value, str) else [shown(value)]
    text = "\n".join(map(one_line, lines))
    return "'" + text if _NOT_TEXT.match(text) else text


def as_markdown(table: Table) -> str:
    header, rows, numeric = table.for_people()
    cells = [[_written(c, _markdown, "<sup>{}</sup>") for c in row] for row in (header, *rows)]
    top, *body = padded(cells, numeric, narrowest=3)
    columns = zip(top, numeric, strict=True)
    rule = [(":" if right else "-").rjust(len(title), "-") for title, right in columns]
    return "\n".join(f"| {' | '.join(row)} |" for row in (top, rule, *body))


def _markdown(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", html.escape(text, quote=False))


def as_latex(table: Table) -> str:
    """A tabular, or if it needs several pages a longtable."""
    header, rows, numeric = table.for_people()
    is_long = len(rows) > _ROWS_A_PAGE
    kind = "longtable" if is_long else "tabular"
    cells = [list(map(_latex, row)) for row in (header, *rows)]
    # After \\ or a rule, a bracket or a star would be read as its argument.
    top, *body = (re.sub(r"^(?=\s*[\[*(])", "{}", " & ".join(row)) + r" \\" for row in cells)
    columns, size = _columns([header, *rows], numeric)
    opening = [
        r"% Needs \usepackage{amssymb,array,booktabs" + (",longtable}" if is_long else "}"),
        rf"{{{size}\begin{{{kind}}}{{@{{}}{columns}@{{}}}}",
    ]
    head = [r"\toprule", top, r"\midrule\endhead" if is_long else r"\midrule"]
    return "\n".join([*opening, *head, *body, r"\bottomrule", rf"\end{{{kind}}}}}"])


def _latex(cell: str) -> str:
    if isinstance(cell, Mathematics):
        return tex.mathematics(cell)
    return _written(cell, tex.escaped, r"\textsuperscript{{{}}}")


def _columns(rows: Sequence[Sequence[str]], numeric: Sequence[bool]) -> tuple[str, str]:
    """The columns and the type. A table that is too wide is set small, and long text is wrapped."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    kinds = ["r" if right else "l" for right in numeric]
    if sum(widths) + 2 * len(widths) <= _LETTERS_A_LINE - 8:
        return "".join(kinds), ""
    long = [
        w if w > _NARROWEST and kind == "l" else 0 for w, kind in zip(widths, kinds, strict=True)
    ]
    room = _LETTERS_A_LINE - sum(widths) + sum(long) - len(widths)
    wrapped = [min(w, max(_NARROWEST, room * w // (sum(long) or 1))) for w in long]
    size = r"\footnotesize" if sum(wrapped) <= room else r"\scriptsize"
    for k, letters in enumerate(wrapped):
        if letters < long[k]:
            kinds[k] = rf">{{\raggedright\arraybackslash}}p{{{letters / 2}em}}"
    return "".join(kinds), r"\setlength{\tabcolsep}{3pt}" + size


def as_html(table: Table) -> str:
    """With its title and notes, for a notebook."""
    header, rows, numeric = table.for_people()
    left_out = len(rows) - _ROWS_IN_A_NOTEBOOK
    notes = ([f"{left_out:,} more rows are not shown."] if left_out > 0 else []) + list(table.notes)

    def line(tag: str, cells: Sequence[str]) -> str:
        written = (
            f'<{tag} style="text-align:{"right" if right else "left"}">'
            f"{_written(cell, _html, '<sup>{}</sup>')}</{tag}>"
            for cell, right in zip(cells, numeric, strict=True)
        )
        return f"<tr>{''.join(written)}</tr>"

    return "\n".join(
        [
            f"<p><b>{_html(one_line(table.title))}</b></p>",
            f"<table><thead>{line('th', header)}</thead><tbody>",
            *(line("td", row) for row in rows[:_ROWS_IN_A_NOTEBOOK]),
            "</tbody></table>",
            *(f"<p>{_html(one_line(note))}</p>" for note in notes),
        ]
    )


def _html(text: str) -> str:
    # A notebook sets what stands between dollars or after \( as mathematics, but not across tags.
    return re.sub(r"[$\\]", r"<span>\g<0></span>", html.escape(text))


def _written(cell: str, escape: Callable[[str], str], exponent: str) -> str:
    if not isinstance(cell, Formula):
        return escape(cell)
    return "".join(
        escape(base) + (exponent.format(escape(up)) if up else "") for base, up in raised(cell)
    )


WRITERS = {"latex": as_latex, "markdown": as_markdown, "csv": as_csv}
