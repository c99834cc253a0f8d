"""`python -m csis_tui` is the same as `csis`."""

import sys

from csis_tui.cli import main

sys.exit(main())
