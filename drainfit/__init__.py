"""From drain discharge and water-table records to conductivity and drain spacing.

The public Python interface is `drainfit.stats` and the two names below.
"""

from drainfit.errors import DrainfitError
from drainfit.project import workflow_file

__version__ = "0.1.0"
__all__ = ["DrainfitError", "workflow_file"]
