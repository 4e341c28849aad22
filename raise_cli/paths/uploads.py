"""From the signal in each cell to a link."""

import numpy as np

from raise_cli.arrays import Ints, offsets
from raise_cli.model.demand import Demand
from raise_cli.model.direct import Signals
from raise_cli.model.links import NO_LINKS, Links, links_of
from raise_cli.model.upload import finishes, under_shadowing, wanted_draw


def links_along(demand: Demand, tasks: Ints, signals: Signals, server: int, panel: int, every: bool) -> Links:
    """The feasible links of some tasks, given all their cells. With `every`, all that have a signal, and their odds."""
    if not len(tasks):
        return NO_LINKS
    (snr_db, sigma_db, kind), upload = signals, demand.upload
    share, starts = demand.cell_share[demand.cells_of(tasks)], offsets(demand.cell_counts[tasks])[:-1]
    heard = np.minimum.reduceat(np.where(snr_db > -np.inf, np.arange(len(snr_db)), len(snr_db)), starts)
    links = links_of(tasks, server, panel, kind.take(heard, mode="clip"), snr_db[starts], sigma_db[starts])
    if not every:
        return links.take(finishes(upload, snr_db - sigma_db * wanted_draw(upload), share, starts))
    return links._replace(probability=under_shadowing(upload, snr_db, sigma_db, share, starts)).take(
        heard < len(snr_db)
    )
