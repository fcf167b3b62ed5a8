"""Run the command line as ``python -m fishlab``."""

from fishlab.course.cli import main

raise SystemExit(main())
