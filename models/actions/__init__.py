"""Where each action lands on a structure, as tractions on its true faces."""
