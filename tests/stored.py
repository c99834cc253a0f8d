"""What a data set's file holds."""

import tomllib

from csis_tui.files.toml_file import dumps


def to_stored(data):
    """The file's values, without its format and kind."""
    document = tomllib.loads(dumps(data))
    return {key: value for key, value in document.items() if key not in ("format", "kind")}
