"""The options that say how an input file is read."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from emcorr.cli.outcome import Entry
from emcorr.cli.wave import Wave


@dataclass(frozen=True, slots=True)
class FileOptions:
    """What --column, --where, --sheet and --unit said."""

    columns: Mapping[str, str]
    where: Mapping[str, str]
    sheet: str | None
    unit: str | None

    def for_reader(self, roles: Collection[str], wave: Wave) -> dict[str, Any]:
        """The keywords of a reader that knows these roles."""
        for role in self.columns:
            if role.lower() not in roles:
                message = f"{role!r} is no role. Use one of {', '.join(roles)}."
                raise click.BadParameter(message, param_hint=["--column"])
        return {
            "columns": self.columns,
            "where": self.where,
            "sheet": self.sheet,
            "unit": self.unit,
            "wavelength": wave.wavelength,
        }

    def inputs(
        self, name: str, path: Path, used: Mapping[str, Any], unit: str | None
    ) -> list[Entry]:
        """The file, and how it was read."""
        return [
            Entry(name, str(path), label=f"{name} file"),
            Entry("columns", dict(used), label="columns"),
            Entry("unit", unit, label="unit of length" if unit else ""),
            Entry("where", dict(self.where), label="rows" if self.where else ""),
            *([Entry("sheet", self.sheet, label="sheet")] if self.sheet else []),
        ]

    def phrase(self, path: Path) -> str:
        """The file and its rows, for a subject."""
        rows = ", ".join(f"{column} = {value}" for column, value in self.where.items())
        return f"{path.name} ({rows})" if rows else path.name

    def refuse(self, instead: str) -> None:
        """Refuse these options where no file is read."""
        given = {
            "--column": self.columns,
            "--where": self.where,
            "--sheet": self.sheet,
            "--unit": self.unit,
        }
        if option := next((option for option, value in given.items() if value), None):
            raise click.UsageError(f"{option} applies to a file, not to {instead}.")
