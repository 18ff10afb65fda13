"""The Fit tab."""

from .view import FitView as FitView
