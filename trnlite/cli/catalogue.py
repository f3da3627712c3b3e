"""``trnlite components``: the types that a deck can use."""

import inspect
import textwrap
from pathlib import Path

import click

from ..api import describe, registry
from . import common


@click.command()
@click.argument("name", required=False)
def components(name: str | None) -> None:
    """List the component types, or describe one. NAME may be "my_parts.py:Radiator"."""
    if name is not None:
        cls = registry.find(name, Path.cwd(), allow_python=True)
        click.echo(f"{cls.__name__}\n\n{textwrap.indent(inspect.getdoc(cls) or '', '  ')}")
        for title, rows in describe.sections(cls).items():
            click.echo(f"\n{title}")
            common.print_table(rows)
        return
    families: dict[str, list[tuple[str, str]]] = {}
    for key, cls in registry.available().items():
        family = cls.__module__.removeprefix("trnlite.components.").partition(".")[0]
        families.setdefault(family, []).append((key, describe.headline(cls)))
    for family, entries in families.items():
        click.echo(family)
        common.print_table(entries)
    click.echo('"trnlite components NAME" describes one.')
