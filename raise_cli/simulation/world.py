"""Each vehicle's best paths in each frame, from the one table of links, and the rules of a run."""

import hashlib
import math
from dataclasses import replace

import numpy as np

from raise_cli.arrays import Ints, offsets
from raise_cli.feedback import progress
from raise_cli.kernels import jit
from raise_cli.kernels.jit import kernel
from raise_cli.model.demand import build_demand
from raise_cli.model.upload import Upload
from raise_cli.planning.scoring import Score
from raise_cli.sight.index import Sight
from raise_cli.simulation.frames import Frames
from raise_cli.simulation.layout import KIND, NO_SERVER, PATH, POOL, RULES, Records, World
from raise_cli.simulation.traffic import classes_of

_ROWS = 100_000  # whose links are made at once, in about 60 MB


def world_of(score: Score, frames: Frames) -> World:
    """`score` has the equipment, and a task for each state of the frames."""
    config, capacities = score.scene.config, score.scene.capacities
    settings, classes = config.simulation, classes_of(config)
    server_gflops, local_gflops = 1000 * config.servers.tflops_per_task, 1000 * settings.local_tflops
    kinds = np.array(
        [(one.share, one.bits, one.deadline_s, one.gflop / server_gflops, one.gflop / local_gflops) for one in classes],
        KIND,
    )
    rules = (
        *(settings.frame_s, settings.shadowing_s, settings.handover_s),
        settings.rate_efficiency * config.radio.bandwidth_hz,
        *(10 ** (config.radio.transmit_power_dbm / 10) / 1000, settings.local_power_w),
        *(kinds["bits"].max(), kinds["server_s"].max() or 1.0, kinds["deadline_s"].max(), kinds["deadline_s"].min()),
        len(capacities),
    )
    digests = b"".join(hashlib.sha256(name.encode(errors="replace")).digest()[:8] for name in frames.names)
    first_slot = offsets(np.append(capacities, np.full(len(score.panels), score.beams)))
    pools = np.zeros(len(first_slot) - 1, POOL)
    pools["first"], pools["end"], pools["head"] = first_slot[:-1], first_slot[1:], first_slot[:-1]
    keys = np.frombuffer(digests, "<u8").astype(np.uint64)
    return World(np.array([rules], RULES), kinds, best_paths(score, frames), keys, pools)


def best_paths(score: Score, frames: Frames) -> Records:
    """Each vehicle in a frame is a task of one cell, whose link is feasible if its median SNR reaches the floor."""
    scene, settings = score.scene, score.scene.config.simulation
    floor = Upload(bits=math.log2(1 + 10 ** (settings.min_snr_db / 10)), seconds=1, bandwidth_hz=1, probability=0.5)
    antennas_m = scene.demand.antennas_m[:, 2] - frames.trace.z_m
    points_m = np.vstack([scene.demand.antennas_m[:, :2], scene.servers_m[:, :2], *(one[1:3] for one in score.panels)])
    around_m = np.array([points_m.min(axis=0), points_m.max(axis=0)])
    paths = np.full((frames.counts.sum(), settings.paths), np.array((-np.inf, 0, NO_SERVER, -1), PATH))
    with progress("Making links", len(paths)) as advance:
        for piece in frames.pieces(0, len(frames.counts), _ROWS):
            frame, state, row = frames.present(*piece)
            if not len(row):
                continue
            moved = frames.moved(frame, state)
            demand = build_demand(moved, np.arange(len(row)), floor, 1e300, antennas_m[state], scene.radio.nlos_factor)
            part = replace(score, scene=replace(scene, sight=Sight(demand, scene.sight.solids, around_m)))
            for links in (*part.scene.direct_by_server(), *part.through_panels()):
                if len(links.task) and scene.capacities[links.server[0]]:
                    found = np.empty(len(links.task), PATH)
                    for name in PATH.names or ():
                        found[name] = getattr(links, name)
                    jit.call(keep_best, paths, row[links.task], found)
            advance(len(row))
    return paths


@kernel
def keep_best(paths: Records, rows: Ints, found: Records) -> None:
    """Put each path that was found into its row, behind those that are no weaker."""
    for index in range(len(rows)):
        kept, path, place = paths[rows[index]], found[index], paths.shape[1]
        while place and kept[place - 1].snr_db < path.snr_db:
            place -= 1
            if place + 1 < len(kept):
                kept[place + 1] = kept[place]
        if place < len(kept):
            kept[place] = path
