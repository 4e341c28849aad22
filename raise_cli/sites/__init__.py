"""Where equipment may stand."""
