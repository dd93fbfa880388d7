"""The authoring language: decorated Python functions, lowered to instructions."""
