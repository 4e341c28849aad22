"""The rules of docs/simulate.md as a SimPy model. It has events and FIFO resources, where `simulate` has bookings."""

import math
from collections import defaultdict

import simpy

from raise_cli.simulation.layout import DROP, FIRST_PATH, LOCAL

_MASK = 2**64 - 1


def _labelled(key, label):
    state = (key + (label + 1) * 0x9E3779B97F4A7C15) & _MASK
    state = ((state ^ state >> 30) * 0xBF58476D1CE4E5B9) & _MASK
    state = ((state ^ state >> 27) * 0x94D049BB133111EB) & _MASK
    return state ^ state >> 31


def _shadowing(vehicle_key, server, panel, periods):
    path = _labelled(_labelled(vehicle_key, 1), server * 2**16 + panel + 1)
    key = _labelled(path, int(periods + (path >> 11) / 2**53))
    radius = math.sqrt(-2 * math.log(1 - (key >> 11) / 2**53))
    return radius * math.cos(2 * math.pi * (_labelled(key, 0) >> 11) / 2**53)


class Model:
    def __init__(self, stage, key):
        self.env, self.settings, self.config = simpy.Environment(), stage.config.simulation, stage.config
        self.paths, self.kinds = stage.world.paths, stage.world.kinds.tolist()
        self.keys = [own ^ int(key) for own in stage.world.keys.tolist()]
        self.seats = [simpy.Resource(self.env, max(seats, 1)) for seats in stage.score.scene.capacities.tolist()]
        self.beams = [simpy.Resource(self.env, stage.score.beams) for _ in stage.score.panels]
        self.radios, self.processors = (defaultdict(lambda: simpy.Resource(self.env)) for _ in range(2))
        self.last_server, self.fates = {}, []

    def run(self, tasks, actions):
        """For each task: its start, the end of its upload, its finish, its energy, and whether it is in time."""
        self.env.process(self.arrivals(tasks.tolist(), actions))
        self.env.run()
        return self.fates

    def arrivals(self, tasks, actions):
        for task, action in zip(tasks, actions, strict=True):
            yield self.env.timeout(max(task[0] - self.env.now, 0))
            self.fates.append(fate := [math.nan, math.nan, math.nan, 0.0, False])
            if action == LOCAL:
                self.env.process(self.local(task, fate))
            elif action != DROP:
                self.env.process(self.offloaded(task, action - FIRST_PATH, fate))

    def local(self, task, fate):
        env, (_, _, deadline_s, _, local_s) = self.env, self.kinds[task[6]]
        due_s = task[0] + deadline_s
        with self.processors[task[4]].request() as request:
            yield request | env.timeout(deadline_s)
            if request.triggered and env.now < due_s:
                fate[0], fate[4] = env.now, env.now + local_s <= due_s
                yield env.timeout(min(local_s, due_s - env.now))
                fate[2], fate[3] = env.now, (env.now - fate[0]) * self.settings.local_power_w

    def offloaded(self, task, place, fate):
        arrival_s, _, row, _, vehicle, _, kind = task
        env, (_, bits, deadline_s, server_s, _) = self.env, self.kinds[kind]
        due_s, (_, _, server, panel) = arrival_s + deadline_s, self.paths.item(row, place)
        needs = [self.seats[server], self.radios[vehicle], *([self.beams[panel]] if panel >= 0 else [])]
        seat, *others = requests = [resource.request() for resource in needs]
        yield env.all_of(requests) | env.timeout(deadline_s)
        if started := all(request.triggered for request in requests) and env.now < due_s:
            fate[0] = env.now
            if self.last_server.setdefault(vehicle, server) != server:
                self.last_server[vehicle] = server
                yield env.timeout(min(self.settings.handover_s, due_s - env.now))
            sending_s, frame = env.now, int(env.now / self.settings.frame_s)
            while bits > 0 and env.now < due_s - 1e-12:
                rate = self.rate(task, server, panel, frame)
                span_s = max(min((frame + 1) * self.settings.frame_s, due_s) - env.now, 0)
                yield env.timeout(bits / rate if bits <= rate * span_s else span_s)
                bits, frame = bits - rate * span_s, frame + 1
            fate[1], fate[3] = env.now, (env.now - sending_s) * 10 ** (self.config.radio.transmit_power_dbm / 10 - 3)
        for request in others:
            request.cancel()
            request.resource.release(request)
        if started:
            fate[4] = bits <= 0 and env.now + server_s <= due_s
            yield env.timeout(max(min(server_s, due_s - env.now), 0))
            fate[2] = env.now
        seat.cancel()
        seat.resource.release(seat)

    def rate(self, task, server, panel, frame):
        settings = self.settings
        for snr_db, sigma_db, *path in self.paths[min(task[2] + frame - task[1], task[3])].tolist():
            if path == [server, panel]:
                draw = _shadowing(self.keys[task[4]], server, panel, frame * settings.frame_s / settings.shadowing_s)
                efficiency = min(math.log2(1 + 10 ** ((snr_db + sigma_db * draw) / 10)), 7.4)
                return settings.rate_efficiency * self.config.radio.bandwidth_hz * efficiency
        return 0.0
