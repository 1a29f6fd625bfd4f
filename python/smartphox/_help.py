"""The options in each function's help, from the library's one declaration of them."""
import inspect
import itertools
import keyword
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar

from . import _native

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = _native.options()
_FOR_COMMANDS = ("json", "draft-study")
_PROGRESS = ("progress", "FUNCTION", "Python", "Called with a task's name, the steps done and their total")


def takes_options_of(call: str) -> Callable[[Function], Function]:
    """Adds them to the function's docstring."""
    def document(function: Function) -> Function:
        lines = [inspect.cleandoc(function.__doc__ or "")]
        options = [option for option in _OPTIONS[call] if option[0] not in _FOR_COMMANDS]
        for group, members in itertools.groupby([*options, _PROGRESS], key=lambda option: option[2]):
            lines += ["", "Keywords:" if group == "Options" else f"Keywords ({group}):"]
            for key, kind, _, meaning in members:
                lines.append(f"    {key.replace('-', '_')}{'_' if keyword.iskeyword(key) else ''}={kind}")
                lines += textwrap.wrap(meaning, 100, initial_indent=8 * " ", subsequent_indent=8 * " ",
                                       break_on_hyphens=False)
        if unused := [option[0].replace("-", "_") for option in _OPTIONS[call] if option not in options]:
            lines += ["", f"Only for the command: {', '.join(unused)}."]
        function.__doc__ = "\n".join(lines)
        return function

    return document
