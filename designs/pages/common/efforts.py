"""The efforts of a run, as forms offer them."""

from designs.models import Effort

EFFORTS = [
    (Effort.QUICK, "Quick: up to 15 seconds"),
    (Effort.NORMAL, "Normal: up to 2 minutes"),
    (Effort.THOROUGH, "Thorough: up to 10 minutes"),
]
