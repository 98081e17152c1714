"""From drain discharge and water-table records to conductivity and drain spacing.

The public Python interface is `drainfit.stats`, `drainfit.design` and the two names below.
"""

from drainfit.errors import DrainfitError
from drainfit.project import workflow_file

__version__ = "0.2.0"
__all__ = ["DrainfitError", "workflow_file"]
