"""Writing a file so that it is either whole or untouched, and destroys no other."""

import errno
import os
import re
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from bondoffice.core.common.problems import InputError
from bondoffice.file_kinds import FileKind, kind_of
from bondoffice.i18n import _

_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_OF_A_BOOK = re.compile(r"\.bondoffice(-journal|\.lock|\.backups/\w+\.orders)?$", re.IGNORECASE)

Vet = Callable[[FileKind], None]  # raises InputError if the file that is there, of this kind, must stay


def _spare_bank_files(kind: FileKind) -> None:
    if kind == "statement":
        raise InputError(_("This is a bank statement or a file of payment orders. Choose another name."))


def _require_replaceable(target: Path, vet: Vet) -> None:
    if not target.exists():
        return
    if not target.is_file():
        raise InputError(_("This is a folder or a device. Choose a file's name."))
    if not target.stat().st_size:
        vet("empty")
        return
    # The name is asked first: a damaged book has lost its signature, and closing a file drops our locks on it.
    kind: FileKind = "book"
    if not _OF_A_BOOK.search(target.resolve().as_posix()):
        with target.open("rb") as file:
            kind = kind_of(file)
    if kind in ("book", "database"):
        raise InputError(_("A book, a backup or another database is never replaced. Choose another name."))
    vet(kind)


def require_no_input(target: Path, inputs: Iterable[Path]) -> None:
    """However it is spelt or linked."""
    for source in inputs:
        with suppress(OSError):
            if target.samefile(source):
                raise InputError(_("The command reads this file. Choose another name for the output.")).within(target)


@contextmanager
def replacing(target: Path, vet: Vet = _spare_bank_files) -> Iterator[Path]:
    """As `overwriting`, but a book or a backup stays, and so does whatever `vet` objects to."""
    try:
        _require_replaceable(target, vet)
    except OSError as error:
        raise InputError(write_failure(error)).within(target) from None
    except InputError as error:
        raise error.within(target) from None
    with overwriting(target) as scratch:
        yield scratch


@contextmanager
def overwriting(target: Path) -> Iterator[Path]:
    """Yield a scratch file, private to the user, that takes the target's place once it is complete.

    Only the daily backup and a restore use it directly.
    """
    scratch = None
    try:
        # One try only. On Windows tempfile takes "access denied" for a name in use, and retries for hours.
        fresh = target.parent / f"~bondoffice-{os.urandom(8).hex()}.tmp"
        fresh.touch(0o600, exist_ok=False)
        scratch = fresh
        yield scratch
        with scratch.open("r+b") as file:
            os.fsync(file.fileno())
        scratch.replace(target)
    except OSError as error:
        raise InputError(write_failure(error)).within(target) from None
    finally:
        if scratch:
            with suppress(OSError):
                scratch.unlink(missing_ok=True)


def scratch_folder(purpose: str) -> Path:
    """A new private folder among the temporary files, made in one try. The caller removes it."""
    try:
        folder = Path(tempfile.gettempdir()) / f"bondoffice-{purpose}-{os.urandom(8).hex()}"
        folder.mkdir(0o700)
    except OSError:
        raise InputError(_("The folder for temporary files is full or read-only. Check it and try again.")) from None
    return folder


def write_bytes(target: Path, data: bytes, vet: Vet = _spare_bank_files) -> None:
    with replacing(target, vet) as scratch:
        scratch.write_bytes(data)


def write_failure(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return _("The disk is full, so nothing was saved. Free some space or choose another disk.")
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY):
        return _("The file is open in another program, or the folder is read-only. Close it, or choose another place.")
    if error.errno in (errno.ENOENT, errno.ENOTDIR):
        return _("There is no such folder. Create it, or choose another.")
    return _("The file could not be written ({cause}). Choose another name or place.", cause=error.strerror or error)


def safe_name(text: str) -> str:
    """Users' text as a file name that every system takes."""
    name = " ".join(re.sub(r'[\x00-\x1f<>:"/\\|?*«»]', " ", text).split()).replace(" ,", ",")[:110].strip(" .")
    return f"_{name}" if not name or _RESERVED.match(name) else name
