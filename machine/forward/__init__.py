"""Fast-forward: passes over calls whose effect has been derived."""
