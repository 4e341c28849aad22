"""Which settings belong to which radio model."""

from raise_cli.config.schema import Config
from raise_cli.feedback import log

_OWN_KEYS = {
    "paper": (
        "radio.noise_dbm",
        "radio.path_loss_exponent",
        "radio.nlos_loss_db",
        "radio.los_a",
        "radio.los_b",
        "radio.los_model",
        "ris.rows",
        "ris.columns",
        "ris.element_size_wavelengths",
        "ris.element_gain",
        "ris.reflection_amplitude",
    ),
    "physical": (
        "radio.noise_figure_db",
        "radio.direct_model",
        "radio.vehicle_loss_db",
        "radio.panel_shadowing_db",
        "radio.nlos_model",
        "radio.bounces",
        "radio.bounce_loss_db",
        "radio.corner_model",
        "buildings.material",
        "ris.width_m",
        "ris.height_m",
        "ris.loss_db",
    ),
}


def ignored_keys(config: Config) -> set[str]:
    """The settings that the config's radio model does not use."""
    return {key for model, keys in _OWN_KEYS.items() if model != config.radio.model for key in keys}


def warn_of_ignored_keys(config: Config) -> None:
    """Warn of each such setting that is not at its default."""
    for key in sorted(ignored_keys(config)):
        section_name, name = key.split(".")
        section = getattr(config, section_name)
        if getattr(section, name) != type(section).model_fields[name].default:
            owner = next(model for model, keys in _OWN_KEYS.items() if key in keys)
            log.warning(
                "%s has no effect under radio.model: %s. Remove it, or set radio.model to %s.",
                *(key, config.radio.model, owner),
            )
