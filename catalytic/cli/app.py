"""Assembles the commands, and turns errors into messages and exit statuses."""

import atexit
import gc
import sys
from typing import Annotated

import typer

from . import commands
from .compose import group, modules_of
from .streams import guarded_streams


def _version(wanted: bool) -> None:
    if wanted:
        from .. import __version__

        print(f"catalytic {__version__}")
        raise typer.Exit


def build_app() -> typer.Typer:
    app = group(
        "Run, watch and measure catalytic computation on a metered machine.\n\n"
        "Try: catalytic run edit-distance kitten sitting"
    )

    @app.callback()
    def options(
        version: Annotated[
            bool, typer.Option("--version", callback=_version, help="Print the version.")
        ] = False,
    ) -> None:
        pass

    for module in modules_of(commands):
        module.register(app)
    return app


def main() -> None:
    gc.set_threshold(20_000)  # most objects are modules, instructions and inputs, which all stay
    atexit.register(gc.freeze)  # a last collection would take a sixth of a short command's time
    arguments = sys.argv[1:]
    if arguments[1:] and arguments[1].endswith(".py") and arguments[0] in commands.TAKE_A_PROGRAM:
        arguments.insert(1, "program")
    try:
        with guarded_streams():
            build_app()(arguments, prog_name="catalytic")
    except KeyboardInterrupt:
        sys.exit(130)
    except MemoryError:
        print("error: out of memory; give a smaller input, or allow more", file=sys.stderr)
        sys.exit(3)
    except Exception as error:
        from ..machine.errors import CatalyticError, InputError, OverBudget
        from ..text import printable

        if not isinstance(error, CatalyticError):
            raise
        lines = (printable(line) for line in str(error).split("\n"))
        print("error:", "\n".join(lines), file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 3 if isinstance(error, OverBudget) else 1)
