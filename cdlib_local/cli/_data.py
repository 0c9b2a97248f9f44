"""`cdlib-local data`."""

import click


@click.group()
def data() -> None:
    """List and download the papers' networks."""


@data.command("list")
def list_names() -> None:
    """List the data sets, without downloading any."""
    from .. import datasets

    table = datasets.catalogue()
    sizes = table[["nodes", "edges"]].astype(object).map("{:,}".format, na_action="ignore")
    sizes["source"] = table.homepage.where(~table.embedded, "embedded")
    rows = [("name", "nodes", "edges", "source"), *sizes.fillna("-").itertuples(name=None)]
    width = max(len(row[0]) for row in rows)
    for name, nodes, edges, source in rows:
        click.echo(f"{name:<{width}}  {nodes:>9}  {edges:>9}  {source}")


@data.command()
@click.argument("names", metavar="NAME...", nargs=-1, required=True)
def get(names: tuple[str, ...]) -> None:
    """Download and check data sets, for later use without a network."""
    from .. import datasets

    failed = []
    for name in names:
        try:
            click.echo(f"{name}: {datasets.fetch(name) or 'embedded, nothing to download'}")
        except (datasets.DataUnavailable, ValueError) as error:
            failed.append(name)
            click.echo(error, err=True)
    if failed:
        raise click.ClickException(f"Could not get {', '.join(failed)}.")
