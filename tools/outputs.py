"""What a notebook may and may not keep of a run."""

import re
from collections.abc import Iterator

import nbformat
from nbformat import NotebookNode

WIDGET = "application/vnd.jupyter.widget-view+json"
WIDGET_TAG = "nbval-ignore-output"
WIDGET_NOTE = "Interactive: run this lesson in JupyterLab to use the controls here."
MACHINE_PATH = re.compile(
    r"(?<![\w./<])/(?:home|Users|root|tmp|var|usr|opt|private|mnt|work\w*)/\S*"
    r"|\b[A-Z]:\\+\w+\\\S*|site-packages"
)


def replace_widgets(notebook: NotebookNode) -> None:
    """Put a note in place of each widget, which without a kernel would show as an error."""
    for cell in notebook.cells:
        if WIDGET_TAG not in cell.metadata.get("tags", []):
            continue
        for index, output in enumerate(cell.get("outputs", [])):
            if WIDGET in output.get("data", {}):
                note = {"text/plain": WIDGET_NOTE, "text/html": f"<p><em>{WIDGET_NOTE}</em></p>"}
                cell.outputs[index] = nbformat.v4.new_output("display_data", note)


def output_faults(notebook: NotebookNode) -> Iterator[str]:
    """Describe each cell that was not run in order, or whose output must not be published."""
    code = [cell for cell in notebook.cells if cell.cell_type == "code" and cell.source.strip()]
    for count, cell in enumerate(code, start=1):
        where = f"code cell {count} ({cell.source.strip().splitlines()[0]})"
        if cell.execution_count != count:
            yield f"{where} was not run, or not in order"
        for output in cell.outputs:
            data = output.get("data", {})
            texts = [output.get("text", ""), *(data[k] for k in data if k.startswith("text/"))]
            if output.output_type == "error":
                yield f"{where} raised {output.ename}"
            elif output.get("name") == "stderr":
                yield f"{where} wrote to stderr; catch and print a wanted warning:\n{output.text}"
            elif WIDGET in data:
                yield f'{where} keeps a widget; give it tags=["{WIDGET_TAG}"] and sync'
            elif path := MACHINE_PATH.search("\n".join(texts)):
                yield f"{where} shows a path of this machine: {path.group()}"
