# Fig. 5 of the paper: the landscape with 4 and with 6 servers.
config: urban.yaml
methods: all
seeds: 3
vary:
  servers.count: [4, 6]
