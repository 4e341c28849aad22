# Fig. 8 of the paper: throughput by arrival rate, at several numbers of servers.
config: urban.yaml
methods: all
seeds: 3
vary:
  traffic.arrival_rate_per_s: [0.2, 0.4, 0.7, 1.0, 1.3]
  servers.count: [4, 6]
