"""What the results of measure, evaluate and calibrate share."""
import html
import json
from typing import Any

from ._arrays import view
from ._calling import Host
from ._native import Numbers


class Document:
    """A result whose JSON keys are its attributes."""

    def __init__(self, parts: dict[str, Any]) -> None:
        self._parts = parts
        self._document = self.to_dict()

    def to_dict(self) -> dict[str, Any]:
        """All that the command writes as JSON. A missing number is None."""
        return dict(json.loads(self._parts["json"]))

    def _portable(self) -> dict[str, Any]:
        """Its parts, without any that live in the library."""
        return {name: view(part) if isinstance(part, Numbers) else part
                for name, part in self._parts.items() if not callable(part)}

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._portable(),)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._document:
            raise AttributeError(f"a {type(self).__name__} has no attribute {name!r}")
        return self._document[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._document]

    def __repr__(self) -> str:
        return str(self._parts.get("text", super().__repr__()))


class Page(Document):
    """One that also shows itself in a notebook."""

    def to_html(self) -> str:
        """The whole page, which needs no network."""
        page = self._parts["html"]
        return str(page(Host({})) if callable(page) else page)

    def _portable(self) -> dict[str, Any]:
        return {**super()._portable(), "html": self.to_html()}

    def _repr_html_(self) -> str:
        # A frame keeps the page's style and script apart from the notebook's.
        return (f'<iframe srcdoc="{html.escape(self.to_html())}" title="SmartPhOx" '
                'style="width: 100%; height: 50rem; border: 0"></iframe>')
