"""Prints the tables of docs/performance.md: `python -m benchmarks [TABLE ...]`. Run it alone."""

import click

from benchmarks import files, solving

TABLES = {
    table.__name__: table
    for table in (
        solving.side_by_side,
        solving.scale,
        solving.limits,
        solving.rules,
        solving.known,
        files.reading,
        files.writing,
        files.commands,
    )
}


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(TABLES)))
def main(names: tuple[str, ...]) -> None:
    for name in names or TABLES:
        rows = TABLES[name]()
        heading = next(rows)
        click.echo(f"\n{name}\n\n| {' | '.join(heading)} |\n|---|{'---:|' * (len(heading) - 1)}")
        for row in rows:
            click.echo(f"| {' | '.join(row)} |")


if __name__ == "__main__":
    main()
