"""The options that pick columns, rows and a sheet, for every command that reads a table."""

from collections.abc import Callable
from typing import Any

import click

from emcorr.cli import quantities
from emcorr.cli.command import together


def table_options(roles: str = "") -> Callable[[Any], Any]:
    """--column, --where and --sheet. The help of the first lists the `roles`, if they are given."""
    listed = f": {roles}" if roles else ""
    return together(
        click.option(
            "--column",
            "columns",
            multiple=True,
            metavar="ROLE=COLUMN",
            callback=quantities.assignments,
            help=f"Give a role to a column of a table, by heading or number{listed}. Repeatable.",
        ),
        click.option(
            "--where",
            multiple=True,
            metavar="COLUMN=VALUE",
            callback=quantities.assignments,
            help="Read only the rows of a table with this value. Repeatable.",
        ),
        click.option("--sheet", help="The sheet to read, of a workbook that holds several."),
    )
