"""The evaluation of the RAISE paper: its studies, its claims, and the report on both."""
