"""The visual stepper: one front end, fed live by a notebook's kernel or by a recording."""
