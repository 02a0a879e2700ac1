"""Writing a file so that it is either whole or untouched."""

import errno
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from bondoffice.core.common.problems import InputError
from bondoffice.i18n import _

_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Yield a scratch file, private to the user, that takes the target's place once it is complete."""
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


def write_bytes(target: Path, data: bytes) -> None:
    with replacing(target) as scratch:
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
    name = " ".join(re.sub(r'[\x00-\x1f<>:"/\\|?*«»]', " ", text).split())[:110].strip(" .")
    return f"_{name}" if not name or _RESERVED.match(name) else name
