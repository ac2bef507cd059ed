"""The command line. Each command imports what it needs when it runs, so `--help` is instant."""

from __future__ import annotations

import click

from testlab.cli.campaign import evaluate, init, plan
from testlab.cli.console import Program
from testlab.cli.log import cycles, inspect
from testlab.version import __version__


@click.group(cls=Program, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="testlab")
def main() -> None:
    """From the logs of seismic isolator tests to a verdict under Peru's Norma E.031.

    \b
    Examples:
      testlab init demo --example           a simulated campaign to try
      testlab evaluate demo/project.toml    its verdict and reports
      testlab cycles test.csv               the cycles of one log
      testlab init job --from logs          a project file for your own logs

    Exit status: 0 pass, 1 fail, 2 unusable input or call, 3 incomplete.
    """


for command in (init, plan, inspect, cycles, evaluate):
    main.add_command(command)
