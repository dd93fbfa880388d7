"""The verbs. Each module here has `register(app)`, and is found by being here."""

# After these verbs, `FILE.py` is short for `program FILE.py`.
TAKE_A_PROGRAM = ("run", "debug", "view", "verify", "disassemble", "predict")
