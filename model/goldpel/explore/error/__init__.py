"""How far a fixed-point chain can be from its unquantised result."""
