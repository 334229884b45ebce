"""Chooses the command, or the window, and turns bad input into one message and exit status 2."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from factorwise import __version__
from factorwise.core.messages import InputError, msg, suggestion

# Each command is a module here with `add_arguments(parser)` and `run(arguments) -> Output`.
# Only the chosen one is imported, which keeps start-up short.
COMMANDS = {
    "design": "build a design",
    "evaluate": "show the properties of a table of runs",
    "effects": "find the active effects of a two-level design",
    "analyze": "fit the model, and write a report if asked",
    "optimize": "find the best settings for the responses' goals",
    "compare-methods": "simulate the error rates and power of the five tests for effects",
}
BAD_INPUT = 2
INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        return _run_command(words[0], words[1:]) if words and words[0] in COMMANDS else _open_window(words)
    except InputError as error:
        print(f"factorwise: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has enough. Python would complain again as it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def _run_command(name: str, words: list[str]) -> int:
    from factorwise.app.cli.output import print_output

    command = import_module(f"factorwise.app.cli.{name.replace('-', '_')}")
    parser = argparse.ArgumentParser(
        prog=f"factorwise {name}", description=COMMANDS[name], allow_abbrev=False
    )
    command.add_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object, at full precision")
    parser.set_defaults(table_notes=())
    arguments = parser.parse_args(words)
    output = command.run(arguments)
    print_output(output.with_notes(arguments.table_notes), as_json=arguments.json)
    return 0


def _open_window(words: list[str]) -> int:
    listing = "\n".join(f"  {name:17}{purpose}" for name, purpose in COMMANDS.items())
    parser = argparse.ArgumentParser(
        prog="factorwise",
        usage="factorwise [FILE]\n       factorwise COMMAND ...",
        description="Design of experiments. Without a command, the window opens.",
        epilog=f"commands (each has --help):\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a project, study file or table")
    parser.add_argument("--version", action="version", version=f"Factorwise {__version__}")
    if words and not words[0].startswith("-") and not Path(words[0]).exists():
        hint = suggestion(words[0], COMMANDS)
        raise InputError(msg("'{word}' is neither a file nor a command. {hint}", word=words[0], hint=hint))
    path = parser.parse_args(words).file

    from factorwise.app.launch import launch

    return launch(path)
