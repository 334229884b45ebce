"""`factorwise compare-methods`: error rates and power of the five tests for effects."""

import argparse

from factorwise.app.cli.output import Output, terminal_monitor
from factorwise.app.results.effects.comparison import comparison_section
from factorwise.core.analysis.effects.comparison import USUAL_SIMULATIONS, compare_methods
from factorwise.core.analysis.effects.method import Level
from factorwise.core.project.numbers import parse_number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--runs", type=int, default=16, help="the size of the design (default 16)")
    parser.add_argument(
        "--active", default="1", metavar="B,B", help="the true coefficients, in sigmas (default 1)"
    )
    parser.add_argument(
        "--simulations",
        type=int,
        default=USUAL_SIMULATIONS,
        metavar="N",
        help=f"the number of simulated experiments (default {USUAL_SIMULATIONS})",
    )
    parser.add_argument("--seed", type=int, default=1, metavar="S", help="of the simulation (default 1)")
    parser.add_argument("--curves", action="store_true", help="also the power for smaller and larger effects")


def run(arguments: argparse.Namespace) -> Output:
    comparison = compare_methods(
        arguments.runs,
        [parse_number(text, ".") for text in arguments.active.replace(",", " ").split()],
        simulations=arguments.simulations,
        level=Level(seed=arguments.seed),
        curves=arguments.curves,
        monitor=terminal_monitor(),
    )
    methods = {
        name: {"eer": each.eer, "ier": each.ier, "power": comparison.power(name), "curve": each.powers}
        for name, each in comparison.methods.items()
    }
    return Output(
        {"methods": methods, "multiples": comparison.multiples, "notes": []},
        lambda: [comparison_section(comparison)],
    )
