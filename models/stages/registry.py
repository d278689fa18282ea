"""What adds each stage's load cases and situations to a schedule."""

from models.stages.afloat import add_floating, add_sinking
from models.stages.lifting import add_lifting
from models.stages.on_bed import add_filled, add_service

STAGES = {
    "lifting": add_lifting,
    "floating": add_floating,
    "sinking": add_sinking,
    "filled": add_filled,
    "service": add_service,
}
