"""RAISE."""
