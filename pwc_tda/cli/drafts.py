"""Writing a file whole or not at all."""

import errno
import os
import secrets
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

STANDARD_STREAMS = (1, 2)
"""The file descriptors of standard output and standard error."""


class Draft:
    """A temporary file that takes the place of `target` only when it is published.

    Write to `path`, call `publish` if all went well, and call `discard` in any case.
    """

    def __init__(self, target: Path) -> None:
        self.target = target
        # A rename would replace even a file that is protected from writing.
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(target))
        self._real_target = target.resolve()  # A symbolic link stays, and the file behind it is replaced.
        self._is_stream = _is_stream(target)
        # A rename is one step only inside a file system, so the draft lies beside its target where it can.
        is_locked_in = target.exists() and not os.access(self._real_target.parent, os.W_OK)
        self._can_rename = not (self._is_stream or is_locked_in)
        folder = self._real_target.parent if self._can_rename else Path(tempfile.gettempdir())
        self.path = folder / f".pwc-tda-{secrets.token_hex(8)}.part"
        with self.blaming_the_target():
            self.path.touch(mode=0o600 if target.exists() else 0o666, exist_ok=False)

    def publish(self) -> None:
        """Put what was written in the place of the target."""
        with self.blaming_the_target():
            if self._can_rename:
                self._rename()
            else:
                self._copy()

    def discard(self) -> None:
        """Remove the temporary file, if it is still there."""
        self.path.unlink(missing_ok=True)

    @contextmanager
    def blaming_the_target(self) -> Iterator[None]:
        """Make a failure to write name the target, since the user has never heard of the draft."""
        try:
            yield
        except OSError as error:
            if error.errno and error.filename in (None, str(self.path)):
                raise OSError(error.errno, error.strerror, str(self.target)) from error
            raise

    def _rename(self) -> None:
        with self.path.open("ab") as file:
            os.fsync(file.fileno())  # Or a power cut could keep the new name and lose the contents.
        with suppress(OSError):  # There may be no old file, and some file systems have no permissions.
            shutil.copymode(self._real_target, self.path)
        self.path.replace(self._real_target)

    def _copy(self) -> None:
        with self.path.open("rb") as source, self.target.open("ab" if self._is_stream else "wb") as target:
            shutil.copyfileobj(source, target)


@contextmanager
def written_whole(target: Path) -> Iterator[Path]:
    """Give a path to write to. It becomes `target` if the block ends well, and otherwise nothing changes."""
    draft = Draft(target)
    try:
        with draft.blaming_the_target():
            yield draft.path
        draft.publish()
    finally:
        draft.discard()


def _is_stream(path: Path) -> bool:
    """Tell whether `path` is a pipe, a device, or the file to which the program's own output goes."""
    if not path.exists():
        return False
    for descriptor in STANDARD_STREAMS:
        with suppress(OSError):  # The stream may be closed.
            if os.path.samestat(path.stat(), os.fstat(descriptor)):
                return True
    return not path.is_file()
