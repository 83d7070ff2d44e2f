"""RTL export, simulators, and the bench that verifies a design against a vector set."""
