"""Validated, frozen settings. The one place where units are converted."""
