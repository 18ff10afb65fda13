"""Runs a notebook in a kernel of its own, and then works every control that it shows."""

from pathlib import Path

import ipywidgets as ipw
import nbformat
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient

from hvpade_app.serving.kernels import ENCRYPTION, ThisPython
from servers import PATIENCE

_WIDGET = "application/vnd.jupyter.widget-view+json"
_LAST_CELL = f"""
import sys
sys.path.insert(0, {str(Path(__file__).parent)!r})
from lesson_runner import work_controls
print(work_controls(SHOWN))
"""


def run_notebook(notebook, folder):
    """The number of controls worked. Raises on any error or warning, in a cell or a callback."""

    def shown_so_far():
        views = (output.get("data", {}).get(_WIDGET) for output in outputs())
        return [view["model_id"] for view in views if view]

    def outputs():
        return [output for cell in notebook.cells for output in cell.get("outputs", ())]

    def name_the_widgets(cell, cell_index):
        if cell is last:
            cell.source = _LAST_CELL.replace("SHOWN", repr(shown_so_far()))

    notebook.cells.append(last := nbformat.v4.new_code_cell())
    kernel = AsyncKernelManager(kernel_spec_manager=ThisPython(), **ENCRYPTION)
    client = NotebookClient(notebook, kernel, timeout=PATIENCE, on_cell_start=name_the_widgets)
    client.execute(cwd=str(folder), cleanup_kc=True)
    # A button's callback does not raise: IPython shows its traceback as an output.
    complaints = [o for o in outputs() if o.output_type == "error" or o.get("name") == "stderr"]
    assert not complaints, complaints
    return int(last.outputs[-1].text)


def _walk(widget):
    if "hvpade-hidden" not in widget._dom_classes:
        yield widget
        for child in getattr(widget, "children", ()):
            yield from _walk(child)


def _states_to_try(widget):
    """What a browser would send as the user moves a control around, and then back."""
    if isinstance(widget, ipw.Dropdown | ipw.ToggleButtons):
        # A choice such as "Your file" needs an upload first.
        others = [i for i, label in enumerate(widget._options_labels) if "Your" not in label]
        return [{"index": i} for i in (*others[:3], others[-1], widget.index)]
    if isinstance(widget, ipw.SelectionSlider):
        return [{"index": i} for i in (0, len(widget.options) // 2, widget.index)]
    if isinstance(widget, ipw.IntSlider):
        return [{"value": value} for value in (widget.min, widget.max, widget.value)]
    if isinstance(widget, ipw.Checkbox):
        return [{"value": value} for value in (not widget.value, widget.value)]
    return []


def work_controls(shown):
    """Inside the kernel: move each control, and require that no banner has anything to say."""
    from ipywidgets.widgets.widget import _instances

    from hvpade_app.widgets.banner import UNEXPECTED_ERRORS, Banner
    from hvpade_app.widgets.state import wait_until_idle

    worked = set()

    def check(root, action):
        assert wait_until_idle(PATIENCE)
        if UNEXPECTED_ERRORS:
            raise UNEXPECTED_ERRORS[0]
        said = [part.message for part in _walk(root) if isinstance(part, Banner) and part.message]
        assert not said, (action, said)

    def work(root):
        for widget in _walk(root):
            if widget in worked:
                continue
            if isinstance(widget, ipw.Button):
                worked.add(widget)
                widget.click()
                check(root, widget.description)
            for state in _states_to_try(widget):
                worked.add(widget)
                widget.set_state(state)
                check(root, (widget.description, state))
                work(root)  # a choice may have brought out further controls

    for root in (_instances[name] for name in shown):
        check(root, "at the start")
        work(root)
    return len(worked)
