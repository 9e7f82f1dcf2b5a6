"""The command line. Heavy libraries are imported inside the commands, so that --help is instant."""

import gc
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from chisui.cli.terminal import BAD_INPUT, BROKEN, FAILED, PASSED, tell
from chisui.deliver.folder import DEFAULT_FOLDER, refuse_overwriting, write_all
from chisui.text.code_page import tolerate_code_page
from chisui.text.language import Say, speak
from chisui.version import __version__
from chisui_geometry.message import InputError, msg


class Lang(StrEnum):
    en = "en"
    ja = "ja"


_help = speak()
app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
Language = Annotated[Lang | None, typer.Option(help=_help(msg("Language; by default the system's.")))]
File = Annotated[Path, typer.Argument(metavar="FILE", help=_help(msg("The file to read.")))]


def _version(asked: bool) -> None:
    if asked:
        tell(f"chisui {__version__}")
        raise typer.Exit


@app.callback(help=_help(msg("Design checks for river and sabo structures, from the drawing and back onto it.")))
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, help=_help(msg("Show the version.")))
    ] = False,
) -> None:
    pass


@contextmanager
def _reporting(say: Say, statuses: list[int]) -> Iterator[None]:
    """No traceback reaches the user, and no failure looks like a verdict."""
    try:
        yield
    except Exception as error:
        tell(say.failure(error), "red", errors=True)
        statuses.append(BAD_INPUT if isinstance(error, InputError) else BROKEN)


@app.command("open", help=_help(msg("Set up and check a drawing by pointing at it, on a page in your browser.")))
def open_page(
    file: Annotated[
        Path | None,
        typer.Argument(metavar="[FILE]", help=_help(msg("A drawing, a model or a job; or drop one on the page."))),
    ] = None,
    port: Annotated[int, typer.Option(min=0, max=65535, help=_help(msg("The port; by default a free one.")))] = 0,
    browser: Annotated[bool, typer.Option(help=_help(msg("Open the page in the browser.")))] = True,
    lang: Language = None,
) -> None:
    from chisui.web.desk import Desk, opened
    from chisui.web.serving import serving, show
    from chisui.workflows.compiling import compiling_meanwhile

    say, statuses = speak(lang), [PASSED]
    gc.set_threshold(10_000)  # this process lives long
    with _reporting(say, statuses), suppress(KeyboardInterrupt):
        what, desk = file and opened(file), Desk(say)
        with serving(desk, port) as address, compiling_meanwhile():
            print(address, flush=True)
            tell(say(msg("The page is at this address, for this computer alone. Ctrl+C ends it.")), errors=True)
            if what:
                desk.open(what)
            if browser:
                show(address)
            while not desk.closed.wait(0.3):  # Windows delivers Ctrl+C only between waits
                pass
    raise typer.Exit(max(statuses))


@app.command(help=_help(msg("Check jobs. Exit status: 0 all OK, 1 NG or not checked, 2 bad input.")))
def check(
    jobs: Annotated[list[Path], typer.Argument(metavar="JOB", help=_help(msg("A job file, or a drawing beside one.")))],
    out: Annotated[
        Path | None, typer.Option(help=_help(msg("Output folder; by default chisui-results beside the job.")))
    ] = None,
    lang: Language = None,
    documents: Annotated[
        bool, typer.Option(help=_help(msg("Write the report, the workbook and the summary sheet.")))
    ] = True,
    station: Annotated[
        str | None, typer.Option(help=_help(msg("Check this one section of a reach, with its full report.")))
    ] = None,
    workers: Annotated[
        int | None,
        typer.Option(min=1, max=61, help=_help(msg("Sections, jobs or FEM cases at once; one a core by default."))),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help=_help(msg("Run them on this Dask scheduler instead.")))
    ] = None,
    compare: Annotated[
        Path | None,
        typer.Option(metavar="RESULTS", help=_help(msg("List what has changed since this earlier results.json."))),
    ] = None,
) -> None:
    from chisui.cli.check import Command

    say, statuses = speak(lang), [PASSED]
    with _reporting(say, statuses):
        statuses.append(Command(out, say, documents, workers, scheduler, compare)(jobs, station))
    raise typer.Exit(max(statuses))


@app.command(help=_help(msg("Search for a design that passes, and write it as a revised drawing and job.")))
def design(
    job: Annotated[Path, typer.Argument(metavar="JOB", help=_help(msg("A job file, or a drawing beside one.")))],
    out: Annotated[
        Path | None, typer.Option(help=_help(msg("Output folder; by default chisui-design beside the job.")))
    ] = None,
    lang: Language = None,
) -> None:
    from chisui.cli.terminal import show_tables, showing_progress
    from chisui.deliver.destination import design_folder
    from chisui.job.file import load_job
    from chisui.structures.table import STRUCTURES
    from chisui.workflows.design.proposing import design_and_write
    from chisui.workflows.design.tables import grids, remarks

    say, statuses = speak(lang), [PASSED]
    with _reporting(say, statuses):
        file = load_job(job, STRUCTURES)
        with showing_progress(say) as progress:
            proposal, files = design_and_write(file, out or design_folder(file), say, progress)
        show_tables(grids(proposal, say), remarks(proposal, say), files, say)
        statuses.append(PASSED if proposal.after.verdict == "ok" else FAILED)
    raise typer.Exit(max(statuses))


@app.command(help=_help(msg("Say what a drawing, model or borehole log holds.")))
def inspect(
    file: File,
    as_json: Annotated[
        bool, typer.Option("--json", help=_help(msg("Print JSON, and draw no picture unless --out is given.")))
    ] = False,
    out: Annotated[
        Path | None, typer.Option(help=_help(msg("Folder for the picture; by default chisui-results here.")))
    ] = None,
    lang: Language = None,
) -> None:
    from chisui.cli.inspect import show_facts
    from chisui.workflows.inspect.facts import inspect_file

    say, statuses = speak(lang), [PASSED]
    with _reporting(say, statuses):
        facts, survey = inspect_file(file, say)
        if as_json:
            print(json.dumps(facts, indent=1))  # escaped to ASCII, so that no console can garble it
        else:
            show_facts(facts, say)
        if survey is not None and survey.views and (out or not as_json):
            from chisui.workflows.inspect.picture import picture

            folder, name = out or Path(DEFAULT_FOLDER), f"{file.stem}.inspect.png"
            refuse_overwriting(folder, [name], [file])
            (written,) = write_all(folder, {name: picture(survey)})
            tell(say(msg("Picture: {file}", file=written)), errors=as_json)
    raise typer.Exit(max(statuses))


@app.command(help=_help(msg("Write a commented starter job beside a drawing or model, with its guesses marked.")))
def init(
    file: File,
    structure: Annotated[
        str | None, typer.Option(help=_help(msg("Kind of structure; by default as the file suggests.")))
    ] = None,
    lang: Language = None,
) -> None:
    from chisui.structures.table import STRUCTURES
    from chisui.workflows.init.starter import starter_job

    say, statuses = speak(lang), [PASSED]
    with _reporting(say, statuses):
        text = starter_job(file, STRUCTURES, structure, say)
        free = [name for name in ("job.toml", f"{file.stem}.toml") if not os.path.lexists(file.with_name(name))]
        if not free or os.path.lexists(file.with_suffix(".toml")):
            raise InputError(msg("This job exists already. Rename or delete it first."), file=file.with_suffix(".toml"))
        (written,) = write_all(file.parent, {free[0]: text.encode("utf-8", "replace")})
        tell(
            say(msg("Wrote {file}. Confirm its guesses, fill in its values, and run chisui check on it.", file=written))
        )
    raise typer.Exit(max(statuses))


@app.command(help=_help(msg("Install the add-on of a CAD program: freecad, blender, autolisp or jwcad.")))
def install(
    host: Annotated[str, typer.Argument(metavar="HOST", help="freecad, blender, autolisp, jwcad")],
    folder: Annotated[
        Path | None, typer.Option("--dir", help=_help(msg("The program's add-on folder, if not the usual one.")))
    ] = None,
    lang: Language = None,
) -> None:
    from chisui.hosts.install import install_host

    say, statuses = speak(lang), [PASSED]
    with _reporting(say, statuses):
        for line in install_host(host, folder, say):
            tell(say(line))
    raise typer.Exit(max(statuses))


@app.command(help=_help(msg("Compile the analyses now, so that the first check does not wait for that.")))
def prepare(lang: Language = None) -> None:
    from chisui.workflows.compiling import compile_all

    compile_all()
    tell(speak(lang)(msg("The analyses are compiled.")))


@app.command(hidden=True)
def host(protocol: str, request: Path, lang: Language = None) -> None:
    """What the add-ons start. The reply, errors included, goes into a file."""
    from chisui.hosts.service import serve

    serve(protocol, request, speak(lang))


def main() -> None:
    # Most objects are made by imports and live to the end. Searching them for garbage takes a fifth of a quick check.
    gc.set_threshold(1_000_000)
    tolerate_code_page()
    try:
        app(prog_name="chisui")
    finally:
        gc.freeze()
