"""Putting a district's folder beside its config, whole, and never in the place of anything."""

import filecmp
import itertools
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from raise_cli.errors import RaiseError
from raise_cli.io.files import folder_made


@contextmanager
def installed(made: Path, config: Path) -> Iterator[Path]:
    """Yield a copy of `made` beside the config. It is taken away again if the block fails.

    A folder that already holds the very same files is used as it is. Any other is passed over for the next free name.
    """
    names = (f"{config.stem}-files{f'-{number}' if number > 1 else ''}" for number in itertools.count(1))
    folder = next(path for path in map(config.with_name, names) if not os.path.lexists(path) or _same(made, path))
    if folder.exists():
        yield folder
        return
    ours = folder.with_name(f".{secrets.token_hex(6)}.partial")
    with folder_made(folder.parent):
        try:
            _copy(made, ours, folder)
            ours = ours.rename(folder)
            yield folder
        except BaseException:
            shutil.rmtree(ours, ignore_errors=True)
            raise


def _copy(made: Path, partial: Path, folder: Path) -> None:
    try:
        partial.mkdir()
        for file in made.iterdir():
            shutil.copyfile(file, partial / file.name)
    except OSError as error:
        reason = error.strerror or error
        raise RaiseError(f"Could not write {folder}: {reason}. Free some space or choose another place.") from error


def _same(made: Path, folder: Path) -> bool:
    names = [file.name for file in made.iterdir()]
    return filecmp.cmpfiles(made, folder, names, shallow=False)[0] == names
