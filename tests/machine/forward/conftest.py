import pytest

from catalytic.machine import native_engine as engine
from catalytic.machine.forward import policy as policy
from catalytic.machine.forward import scope


@pytest.fixture
def eager(monkeypatch):
    """Pass over every call that can be, however short, from the first step on."""
    monkeypatch.setattr(policy.Policy, "engaged", property(lambda _: True, lambda *_: None), False)
    monkeypatch.setattr(policy, "TRIAL", 10**12)
    monkeypatch.setattr(policy, "WARM", 10**12)
    monkeypatch.setattr(scope, "SHORTEST", 0)
    for name, value in (("MARGIN", 8), ("WORTH_A_CALL", 1), ("WORTH_COMPILING", 40), ("ROOMY", 9)):
        monkeypatch.setattr(engine, name, value)
