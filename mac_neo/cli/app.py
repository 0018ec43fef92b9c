"""The list of commands, and the one place where failures become a line and an exit status."""

import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from mac_neo.cli.commands import (
    attach,
    batch,
    compare,
    datasets,
    db,
    demo,
    dominance,
    loading,
    results,
    search,
    serve,
    upkeep,
    warm,
    why,
)
from mac_neo.cli.group import Commands
from mac_neo.cli.help import GroupedHelp
from mac_neo.cli.printing.terminal import note
from mac_neo.cli.statuses import BAD_INPUT, FAILED, INTERRUPTED
from mac_neo.errors import InputError, MacNeoError

# Plain help: drawing it with rich would take longer than all the rest of `--help`.
app = typer.Typer(
    cls=Commands,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    add_completion=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
command = app.command(cls=GroupedHelp)
command(demo.demo)
command(loading.load)
command(attach.attach)
command(loading.generate)
command(datasets.datasets)
command(datasets.index)
command(datasets.drop)
command(search.core)
command(search.search)
command(why.why)
command(dominance.dominance)
command(compare.compare)
command(serve.serve)
command(batch.batch)
results.app.command("why")(why.why_stored)
results.app.command()(upkeep.refresh)
results.app.command()(upkeep.delete)
command(warm.warm)
app.add_typer(results.app, name="results")
app.add_typer(db.app, name="db")


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import distributions

        versions = (installed.version for installed in distributions(name="mac-neo"))
        print("mac-neo", next(versions, "(not installed)"))
        raise typer.Exit


@app.callback()
def overview(
    _: Annotated[bool, typer.Option("--version", callback=_print_version, help="Show the version.")] = False,
) -> None:
    """Find the best close-knit group around some people, for every way of weighing their attributes.

    New here? Run `mac-neo demo`. NEO4J_URI, NEO4J_USERNAME, NEO4J_PASSWORD and NEO4J_DATABASE choose a
    server. Without them an embedded Neo4j is started when it is needed.
    """


def run(arguments: Sequence[str]) -> int:
    """Run one command, and return its exit status."""
    if list(arguments) in ([], ["db"], ["results"]):
        arguments = [*arguments, "--help"]
    try:
        status = app(arguments, prog_name="mac-neo", standalone_mode=False) or 0
        sys.stdout.flush()
    except typer.TyperException as error:
        path = getattr(getattr(error, "ctx", None), "command_path", "mac-neo")
        return _fail(f"{_sentence(error.format_message())} See `{path} --help`.", error.exit_code)
    except (KeyboardInterrupt, typer.Abort):
        return INTERRUPTED
    except MacNeoError as error:
        return _fail(str(error), BAD_INPUT if isinstance(error, InputError) else FAILED)
    except BrokenPipeError:  # the reader, such as `head`, has all that it wanted
        return FAILED
    except OSError as error:
        return _fail(_sentence(f"{error.filename or 'Input or output failed'}: {error.strerror or error}"))
    except MemoryError:
        return _fail("This machine ran out of memory. Close other programs, or ask for less.")
    return status


def _fail(message: str, status: int = FAILED) -> int:
    note(message, label="Error", style="bold red")
    return status


def _sentence(message: str) -> str:
    line = " ".join(message.split())
    return line if line.endswith((".", "?", "?)")) else f"{line}."
