"""`cdlib-local reproduce`."""

from pathlib import Path

import click

from ._values import pairs_option, parse_pairs


@click.command()
@click.argument("names", metavar="[PAPER or NOTEBOOK]...", nargs=-1)
@click.option(
    "--profile",
    type=click.Choice(["quick", "paper"]),
    default="quick",
    show_default=True,
    help="quick needs no download and takes minutes; paper follows the papers' protocols.",
)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="results",
    show_default=True,
    help="Where notebooks, figures, tables and the run store go.",
)
@pairs_option("Set a parameter in the notebooks that have it, as in -p seeds 3.")
@click.option("--jobs", type=click.IntRange(1), help="Worker processes; one per core by default.")
@click.option("--scheduler", metavar="ADDRESS", help="A Dask scheduler to run the studies on.")
@click.option(
    "--cell-timeout",
    type=click.IntRange(1),
    metavar="SECONDS",
    help="Fail a notebook if one of its cells takes longer. By default there is no limit.",
)
def reproduce(
    names: tuple[str, ...],
    profile: str,
    out: Path,
    pairs: tuple[tuple[str, str], ...],
    jobs: int | None,
    scheduler: str | None,
    cell_timeout: int | None,
) -> None:
    """Run the notebooks, or some of them.

    Name papers (msig, grasp, flmig, mobvns, nature), notebooks (31_flmig_comparison, or just 31)
    or .ipynb files. Finished runs are kept under --out, so a second call resumes.

    Notebooks run on the Python that runs this command. If one fails, the others still run, and its
    copy under --out shows how far it got. The VALUE of -p is a Python or JSON literal, or text.
    """
    from ..experiments.notebooks import check_parameters, execute_all, find_notebooks

    notebooks, parameters = find_notebooks(names), parse_pairs(pairs)
    check_parameters(notebooks, parameters)
    common = {"profile": profile, "jobs": jobs, "scheduler": scheduler}
    failed = execute_all(notebooks, out, common | parameters, cell_timeout)
    if failed:
        stems = ", ".join(path.stem for path in failed)
        raise click.ClickException(f"{len(failed)} of {len(notebooks)} notebooks failed: {stems}.")
    click.echo(f"Notebooks are in {out / 'notebooks'}, figures in {out / 'figures'}.", err=True)
