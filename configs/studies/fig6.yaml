# Fig. 6 of the paper: throughput by number of servers, at several arrival rates.
config: urban.yaml
methods: all
seeds: 3
vary:
  servers.count: [2, 3, 4, 5, 6]
  traffic.arrival_rate_per_s: [0.4, 0.7, 1.0]
