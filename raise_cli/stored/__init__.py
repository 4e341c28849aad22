"""What the jobs return and write. docs/formats.md describes every field."""
