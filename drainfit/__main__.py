import sys

from drainfit.cli import main

sys.exit(main())
