"""The report, as a string that a notebook shows."""

from html import escape


class Report(str):
    """One HTML page, which makes no outside request."""

    __slots__ = ()

    def _repr_html_(self) -> str:
        """In a frame, so that the page's styles and the notebook's keep apart."""
        style = "width: 100%; height: 45rem; border: 0; resize: vertical"
        frame = f'sandbox="allow-scripts" title="nninf report" style="{style}"'
        return f'<iframe {frame} srcdoc="{escape(self)}"></iframe>'
