# Fig. 10 of the paper: running time and evaluations by size of the feasible set (91 tilts at each altitude).
config: urban.yaml
methods: all
seeds: 1
vary:
  search.altitude_step_m: [4, 2, 1, 0.5, 0.25]
