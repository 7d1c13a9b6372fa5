"""report.html, and its plots as PNG and PDF."""

from .page import write_report

__all__ = ["write_report"]
