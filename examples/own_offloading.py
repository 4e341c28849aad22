"""An offloading policy of one's own, against two built-in ones and the bound.

It also runs as: raise simulate --config district.yaml --policy examples/own_offloading.py:cautious --policy all
"""

from raise_cli import load_config, simulate


def cautious(task):
    """The vehicle if it is quick enough, or else the quickest path. A long task takes only a seat that is free."""
    if task.local_latency_s <= task.deadline_s:
        return "local"
    usable = [
        index
        for index, path in enumerate(task.paths)
        if path.latency_s <= task.deadline_s and (task.kind != "heavy" or path.free_seats)
    ]
    return min(usable, key=lambda index: task.paths[index].latency_s, default="drop")


if __name__ == "__main__":
    config = load_config(
        "district.yaml", {"simulation.load": 5, "simulation.classes": "mixed", "simulation.duration_s": 10}
    )
    run = simulate(config, ["earliest", cautious, "priced"], plan="district-plan.json")
    for result in run.results:
        print(f"{result.policy} has {result.share:.1%} of the tasks in time.")
    print(f"No policy has more than {run.upper_bound:.1%}.")
