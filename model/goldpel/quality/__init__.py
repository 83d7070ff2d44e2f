"""Score methods by the papers' protocols, beside floating-point yardsticks; fit weights."""
