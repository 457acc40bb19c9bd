"""`python -m erpt_widgets.cli`."""

import sys

from . import main

sys.exit(main())
