# Fig. 10 of the paper: running time and evaluations by number of instances.
config: urban.yaml
methods: all
seeds: 1
vary:
  traffic.instances: [125, 250, 500, 1000]
