"""Event-sourced administration of Swiss occupational pension funds (BVG/LPP)."""
