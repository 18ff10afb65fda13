"""Works a dashboard's widgets from Python, as a browser would."""

import html
import re

from hvpade_app.widgets.files import DownloadButton, UploadButton

PATIENCE = 400


def walk(widget):
    yield widget
    for child in getattr(widget, "children", ()):
        yield from walk(child)


def find(root, label, kind=object):
    """The one widget on the page whose label starts with `label`."""

    def name(widget):
        return getattr(widget, "label" if hasattr(widget, "_esm") else "description", "")

    (found,) = [w for w in walk(root) if isinstance(w, kind) and name(w).startswith(label)]
    return found


def settled(page):
    assert page.state.worker.wait(PATIENCE)
    return page


def upload(root, label, name, content):
    piece = {"name": name, "size": len(content), "start": 0}
    find(root, label, UploadButton)._handle_custom_msg(piece, [memoryview(content)])
    return settled(root)


def download(root, label):
    """What pressing the button sends to the browser, or None."""
    button, sent = find(root, label, DownloadButton), []
    button.send = lambda _, buffers: sent.extend(buffers)
    button._handle_custom_msg("ticket", [])
    return sent[0] if sent else None


def words(markup):
    return html.unescape(re.sub("<[^>]*>", "", markup))


def result_of(view):
    """The headline number with its errors."""
    return words(re.search('"hvpade-result">(.*?)</span>', view.panels["headline"].text.value)[1])


def traces(view, panel, meta):
    return [t for t in view.panels[panel].plot.figure["data"] if t.get("meta") == meta]
