"""The `raise` command: its subcommands, and how failures become messages and exit statuses."""

import gc
import logging
import os
import signal
import sys
from contextlib import suppress
from typing import Annotated

import typer

from raise_cli._version import __version__
from raise_cli.cli import evaluate, gen_traffic, init, phases, place, plan, report, reproduce, simulate, sweep
from raise_cli.errors import InputError, RaiseError, printable
from raise_cli.feedback import bars_allowed, log
from raise_cli.io.files import NO_ROOM, no_room

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120},
)
for _command in (
    place.place,
    plan.plan,
    evaluate.evaluate,
    simulate.simulate,
    gen_traffic.gen_traffic,
    init.init,
    report.report,
    sweep.sweep,
    phases.phases,
    reproduce.reproduce,
):
    app.command()(_command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"raise-vec {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", help="Show the version.", callback=_show_version)] = False,
) -> None:
    """Find where roadside RIS panels and edge servers let the most vehicle tasks meet their deadlines.

    For one panel, start with: raise place --config urban.yaml

    For a district: raise plan --config district.yaml
    """


class _Stderr(logging.Handler):
    """Looks up sys.stderr each time, because a progress bar replaces it to keep messages above itself."""

    def emit(self, record: logging.LogRecord) -> None:
        _say(("Warning: " if record.levelno >= logging.WARNING else "") + record.getMessage())


def _say(message: str) -> None:
    print("\n".join(map(printable, message.split("\n"))), file=sys.stderr)


def _hang_up(number: int, _: object) -> None:
    signal.signal(
        number, signal.SIG_IGN
    )  # the terminal and its shell each send one, and the second would stop clean-up
    with suppress(OSError):
        os.write(2, b"Stopped by a hang-up. To outlive its terminal, run the command under nohup.\n")
    sys.exit(128 + number)


def _run() -> None:
    try:
        app(prog_name="raise")
    finally:
        try:
            print(end="", flush=True)
        except OSError as error:
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # or Python would try again as it exits
            raise RaiseError(f"Could not print the answer: {error.strerror}. Send it to another place.") from error


def main() -> None:
    log.handlers, log.propagate = [_Stderr()], False
    log.setLevel(logging.INFO)
    bars_allowed.set(True)
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))  # unwinds, which stops SUMO and workers
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as it is under nohup
        signal.signal(signal.SIGHUP, _hang_up)
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(errors="replace")
    try:
        _run()
    except KeyboardInterrupt:
        sys.exit(130)
    except MemoryError:
        _say("Error: out of memory. Use fewer instances, a smaller area or longer cells.")
        sys.exit(1)
    except (RaiseError, OSError) as error:
        _say(f"Error: {no_room(error) if isinstance(error, OSError) and error.errno in NO_ROOM else error}")
        sys.exit(2 if isinstance(error, InputError) else 1)
    finally:
        gc.freeze()  # or Python would search every object for garbage as it exits
