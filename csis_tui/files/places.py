"""Where things are kept: the bundled examples and manual, and the user's own folders."""

import os
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries data/ and docs/ inside the package; a checkout has them beside it.
_BUNDLE = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent

EXAMPLES = _BUNDLE / "data"
MANUAL = _BUNDLE / "docs"


def typed_path(text: str | os.PathLike[str]) -> Path:
    """A path as a person gives it, with ~ for their home."""
    # Path.expanduser raises on an unknown user, where this leaves the name as it is.
    return Path(os.path.expanduser(text))  # noqa: PTH111


def library_folder(given: str | os.PathLike[str] | None = None) -> Path:
    """The folder given, else CSIS_LIBRARY, else the user's data folder."""
    chosen = given or os.environ.get("CSIS_LIBRARY")
    return typed_path(chosen or platformdirs.user_data_path("csis", False) / "library").absolute()


def recovery_folder() -> Path:
    """Where unsaved edits are kept. It is the user's own even when the library is shared."""
    chosen = os.environ.get("CSIS_STATE")
    return typed_path(chosen or platformdirs.user_state_path("csis", False)) / "recovery"


def is_example(path: Path) -> bool:
    """Whether a file is, or would be, one of the bundled examples."""
    return "\0" not in str(path) and Path(os.path.realpath(path)).parent == EXAMPLES
