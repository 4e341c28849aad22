# Fig. 9 of the paper: throughput by computing capability.
config: urban.yaml
methods: all
seeds: 3
vary:
  servers.tflops_per_task: [5, 10, 20, 40, 80, 160]
