"""The `mrvcore` command: a thin front on the functions that the pages call."""

import argparse
import importlib
import io
import sys
from collections.abc import Sequence

import mrvcore
from mrvcore.errors import InputError
from mrvcore.numerals import flag_number

# Only the chosen command's module is imported, since some libraries take a second to load.
_COMMANDS = {
    "app": ("app", "Serve the dashboard. Takes any Streamlit flag."),
    "simulate": ("simulation", "Bias, coverage and gain on a simulated population."),
    "paper": ("simulation", "Rerun the paper's 198 scenarios."),
    "plan": ("planning", "The survey to run, its value and its risk."),
    "estimate": ("estimation", "Estimate an area's mean from a table of samples."),
    "change": ("estimation", "Estimate the change between two campaigns."),
    "verify": ("estimation", "Run a saved project again, and compare every figure."),
    "stocks": ("stocks", "Turn a lab sheet of layers into a stock for each core."),
    "sample": ("sampling", "Draw random sampling points within a boundary."),
    "variogram": ("variogram", "Fit a variogram to a pilot's points."),
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status: 2 for bad input."""
    if arguments is None:
        arguments = sys.argv[1:]
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace", newline="\n")
    options = _parse(list(arguments))
    try:
        status = options.run(options) or 0
        sys.stdout.flush()
    except InputError as error:
        if error.remedy:
            return _refuse(options.command, f"{error} See --{error.remedy}.")
        return _refuse(options.command, error)
    except OSError as error:
        return _refuse(options.command, f"Cannot read or write: {error.strerror or error}.")
    except MemoryError:
        return _refuse(options.command, "There is not enough memory. Try a smaller input.")
    return status


def _parse(words: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "mrvcore", description="Model-assisted estimation of soil carbon."
    )
    parser.add_argument("--version", action="version", version=mrvcore.__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    for name, (module, purpose) in _COMMANDS.items():
        command = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        command.register("type", float, _number)
        if words[:1] == [name]:
            define = getattr(importlib.import_module(f"{__name__}.{module}"), f"define_{name}")
            define(command)

    flags = words[1:]
    flags_are_for_streamlit = words[:1] == ["app"] and flags not in (["-h"], ["--help"])
    if flags_are_for_streamlit:
        words = ["app"]
    options, unknown = parser.parse_known_args(words, argparse.Namespace(flags=flags))
    if unknown:
        name = f"mrvcore {options.command}"
        parser.exit(2, f"{name}: unrecognized arguments: {' '.join(unknown)}. See {name} --help.\n")
    return options


def _number(text: str) -> float:
    """What `type=float` means in every command: the one grammar of numbers."""
    try:
        return flag_number("It", text)
    except InputError as error:
        raise argparse.ArgumentTypeError(error) from None


def _refuse(command: str, message: object) -> int:
    print(f"mrvcore {command}: {message}", file=sys.stderr)
    return 2
