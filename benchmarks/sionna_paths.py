"""The strongest reflected path to each point, by Sionna RT. It runs in an environment of its own.

Usage: python sionna_paths.py SCENE.npz OUT.npz
"""

import sys
import time

import mitsuba as mi
import numpy as np
from sionna import rt

_RECEIVERS = 50  # given more at once, Sionna drops paths


def scene_of(walls: np.ndarray, frequency_ghz: float) -> rt.Scene:
    """Each wall is two triangles of concrete, thick enough for nothing to come back from its far side."""
    bottom = np.full(len(walls), -1.0)
    corners = [walls[:, 0], walls[:, 1], bottom, walls[:, 2], walls[:, 3], bottom, *walls[:, [2, 3, 4, 0, 1, 4]].T]
    faces = 4 * np.arange(len(walls))[:, None] + [0, 1, 2, 0, 2, 3]
    mesh = mi.Mesh("walls", 4 * len(walls), 2 * len(walls))
    parameters = mi.traverse(mesh)
    parameters["vertex_positions"] = mi.Float(np.column_stack(corners).ravel())
    parameters["faces"] = mi.UInt32(faces.ravel())
    parameters.update()
    scene, concrete = rt.load_scene(), rt.ITURadioMaterial("walls-concrete", "concrete", thickness=1.0)
    scene.edit(add=rt.SceneObject(mi_mesh=mesh, name="walls", radio_material=concrete))
    scene.frequency = frequency_ghz * 1e9
    scene.tx_array = scene.rx_array = rt.PlanarArray(num_rows=1, num_cols=1, pattern="iso", polarization="V")
    return scene


def losses_db(scene: rt.Scene, solve: rt.PathSolver, points_m: np.ndarray, bounces: int) -> np.ndarray:
    for name in list(scene.receivers):
        scene.remove(name)
    for number, at_m in enumerate(points_m.tolist()):
        scene.add(rt.Receiver(f"point-{number}", at_m))
    real, imaginary = solve(scene, max_depth=bounces, los=False, refraction=False, seed=1).a
    gains = (real.numpy() ** 2 + imaginary.numpy() ** 2).reshape(len(points_m), -1).max(axis=1, initial=0)
    with np.errstate(divide="ignore"):
        return -10 * np.log10(gains)


if __name__ == "__main__":
    given = np.load(sys.argv[1])
    scene, solve, points_m = scene_of(given["walls"], float(given["frequency_ghz"])), rt.PathSolver(), given["points_m"]
    scene.add(rt.Transmitter("server", given["server_m"].tolist()))
    losses_db(scene, solve, points_m[:_RECEIVERS], int(given["bounces"]))  # compiles
    started, parts = time.perf_counter(), np.split(points_m, range(_RECEIVERS, len(points_m), _RECEIVERS))
    found = np.concatenate([losses_db(scene, solve, part, int(given["bounces"])) for part in parts])
    np.savez(sys.argv[2], losses_db=found, seconds=time.perf_counter() - started)
