"""The placement methods: one file each, one signature, one result type, chosen by name in registry.py."""
