"""Marks for views that can take a second or more. A server runs them in other processes, away from saves.

Any request that uploads a file is treated as `long_running` with no mark. See `operations.lanes`.
"""

from collections.abc import Callable
from typing import Any, TypeVar

View = TypeVar("View", bound=Callable[..., Any])
PDF, LONG = "pdf", "long"


def makes_pdf(view: View) -> View:
    """PDFs have processes of their own, since one can take minutes."""
    view.lane = PDF  # type: ignore[attr-defined]
    return view


def long_running(view: View) -> View:
    """For sizing, imports and exports."""
    view.lane = LONG  # type: ignore[attr-defined]
    return view
