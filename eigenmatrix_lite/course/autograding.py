"""Two steps of ``nbgrader autograde``, made to outlast a copied cell and a stuck kernel."""

from typing import Any

from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_output
from nbgrader.preprocessors import DeduplicateIds, Execute

LOST = "The kernel ignored an interrupt or died, here or in an earlier cell."


class UnmarkCopies(DeduplicateIds):
    """Make a copied cell an ordinary one, where nbgrader would stop grading the whole class."""

    def preprocess_cell(self, cell: NotebookNode, resources: Any, index: int) -> Any:
        cell, resources = super().preprocess_cell(cell, resources, index)
        # nbgrader empties a copy's entry, and later takes that for an outdated format.
        if not cell.metadata.get("nbgrader"):
            cell.metadata.pop("nbgrader", None)
        return cell, resources


class ExecuteToTheEnd(Execute):
    """Keep the marks earned before a kernel is lost, where nbgrader would record none at all."""

    def preprocess(self, nb: NotebookNode, resources: Any) -> Any:
        self.kernel_lost = False
        return super().preprocess(nb, resources)

    def preprocess_cell(self, cell: NotebookNode, resources: Any, index: int) -> Any:
        # A test that a tag had skipped would show no error, and so earn its marks.
        cell.metadata.pop("tags", None)
        if not self.kernel_lost:
            try:
                return super().preprocess_cell(cell, resources, index)
            except (CellTimeoutError, DeadKernelError):
                self.log.warning("%s The rest of this notebook earns nothing.", LOST)
                self.kernel_lost = True
        if cell.cell_type == "code":
            cell.outputs = [new_output("error", ename="KernelLost", evalue=LOST, traceback=[LOST])]
        return cell, resources
