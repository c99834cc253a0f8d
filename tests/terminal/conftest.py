import os

import pytest

collect_ignore_glob = [] if os.name == "posix" else ["test_*.py"]


@pytest.fixture
def start():
    """Starts commands in terminals of their own, and ends any that a test leaves running."""
    from tests.terminal.pty_terminal import Terminal

    started = []

    def start_one(*arguments, **options):
        started.append(Terminal(*arguments, **options))
        return started[-1]

    yield start_one
    for terminal in started:
        terminal.close()
