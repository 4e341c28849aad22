# Fig. 7 of the paper: throughput by the capacity of a server.
config: urban.yaml
methods: all
seeds: 3
vary:
  servers.capacity: [1, 2, 3, 4, 5]
  servers.count: [4, 6]
