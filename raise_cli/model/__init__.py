"""The physics in plain NumPy, written to be read beside docs/model.md. The engine is tested against it."""
