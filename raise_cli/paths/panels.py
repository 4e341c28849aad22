"""Links through a panel whose placement is known: model/hops.py, applied to what its site sees."""

import numpy as np

from raise_cli.arrays import Floats, Ints
from raise_cli.model.direct import Signals
from raise_cli.model.hops import cell_hops, server_hops
from raise_cli.model.links import PANEL, Links, links_of
from raise_cli.model.placement import Placement
from raise_cli.model.view import SiteView
from raise_cli.paths.uploads import links_along


def panel_rows(view: SiteView, placement: Placement, task: Ints, server: Ints) -> Links:
    """The rows of some pairs, for a view's only panel."""
    snr_db = _snr_db(view, placement, view.demand.first_cell[task], server)
    return links_of(task, server, 0, PANEL, snr_db, view.radio.shadowing_db)


def beam_links(view: SiteView, placement: Placement, server: int, panel: int, every: bool) -> Links:
    """Under shadowing, to a view's only server. `server` and `panel` are the numbers that they have in a plan."""
    snr_db = _snr_db(view, placement, slice(None), 0)
    signals = Signals(snr_db, np.full(len(snr_db), view.radio.shadowing_db), np.full(len(snr_db), PANEL))
    return links_along(view.demand, np.arange(view.demand.tasks), signals, server, panel, every)


def _snr_db(view: SiteView, placement: Placement, cells: Ints | slice, servers: Ints | int) -> Floats:
    of_cells, of_servers = (
        hops.gain * np.where(hops.los_probability == 0, view.radio.nlos_factor, 1)
        for hops in (cell_hops(view, placement), server_hops(view, placement))
    )
    with np.errstate(divide="ignore"):
        return 10 * np.log10(view.radio.snr_scale * (of_cells[cells] * of_servers[servers]))
