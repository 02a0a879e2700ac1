"""One request, with a limit on its time and its size. This is the only code that touches the network."""

import time
from http.client import HTTPException
from urllib.error import HTTPError
from urllib.request import Request, urlopen

from bondoffice.core.common.problems import InputError
from bondoffice.i18n import _
from bondoffice.progress import tracked

TIMEOUT = 15.0
_MAX_BYTES = 5_000_000


class Unreachable(InputError):
    """There was no answer at all, so asking for more would only mean waiting again."""


class NoReply(Exception):
    """Its text is the cause, in words."""

    def __init__(self, cause: str, *, reached: bool) -> None:
        super().__init__(cause)
        self._reached = reached

    def told(self, message: str) -> InputError:
        return InputError(message) if self._reached else Unreachable(message)


def reply_to(address: str, body: bytes | None = None, headers: dict[str, str] | None = None) -> bytes:
    deadline, data = time.monotonic() + TIMEOUT, bytearray()
    try:
        with urlopen(Request(address, body, headers or {}), timeout=TIMEOUT) as response:
            # The socket's time-out is per read, so a reply that drips in needs a deadline of its own.
            for part in tracked(iter(lambda: response.read1(65536), b""), step=1):
                data += part
                if time.monotonic() > deadline or len(data) > _MAX_BYTES:
                    raise TimeoutError
    except HTTPError as error:
        error.close()
        raise NoReply(_("it answered with error {code}", code=error.code), reached=True) from None
    except (OSError, HTTPException, ValueError) as error:
        cause = getattr(error, "reason", error)
        said = _("it did not answer in time") if isinstance(cause, TimeoutError) else str(cause)
        raise NoReply(said, reached=False) from None
    return bytes(data)
