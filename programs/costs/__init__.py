"""What the instructions do not show: how often loops turn, and how far recursions go."""
