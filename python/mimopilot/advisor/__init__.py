"""What `mimopilot design` does: assess, rank, plot and export training designs."""

from .assessment import Assessment, Conditions, ranked, unmodelled_settings
from .export import check_export_path, export_training
from .recommendation import Constraints, recommend

__all__ = [
    "Assessment",
    "Conditions",
    "Constraints",
    "check_export_path",
    "export_training",
    "ranked",
    "recommend",
    "unmodelled_settings",
]
