# The paper's urban road (its Table II and section V-A). These are also the defaults of every other config.
# Origin of each value: [paper] stated there, [assumed] chosen here, [fitted] calibrated. See docs/model.md.
traffic:
  arrival_rate_per_s: 0.7          # [paper] sum of both directions
  speed_min_kmh: 40                # [paper]
  speed_max_kmh: 72                # [paper]
  car_following: Krauss            # [paper] or IDM
  accel_mps2: 2.0                  # [paper]
  decel_mps2: 3.0                  # [paper]
  instances: 500                   # [assumed] snapshots of the traffic
  interval_s: 5                    # [assumed] from one snapshot to the next; 0 takes every step
  warmup_s: 60                     # [assumed] skipped at the start
  seed: 1
area:                              # vehicles inside this rectangle offload their tasks
  x_m: 0                           # [paper] its centre
  y_m: 0                           # [paper]
  heading_deg: 90                  # [assumed] its long axis, clockwise from +y
  length_m: 200                    # [paper]
  width_m: 16                      # [paper] four 4 m lanes
ris:
  x_m: 0                           # [assumed]
  y_m: -12                         # [assumed]
  azimuth_deg: 0                   # [assumed] where the panel faces, clockwise from +y
  altitude_min_m: 0                # [assumed]
  altitude_max_m: 90               # [assumed]
  tilt_min_deg: 0                  # [assumed] 0 is upright
  tilt_max_deg: 90                 # [assumed] 90 looks straight down
  rows: 200                        # [assumed]
  columns: 200                     # [assumed]
  element_size_wavelengths: 0.2    # [assumed]
  element_gain: 8                  # [assumed] linear; that of a cos^3 pattern
  reflection_amplitude: 1.0        # [assumed]
servers:
  count: 4                         # [paper] evenly spaced along the area
  offset_m: 12                     # [assumed] to the left of its long axis
  height_m: 6                      # [paper]
  capacity: 3                      # [assumed] tasks at once; a number, or a list with one per server
  tflops_per_task: 20              # [paper]
radio:
  frequency_ghz: 5.9               # [paper]
  bandwidth_mhz: 20                # [paper]
  transmit_power_dbm: 15           # [fitted]
  antenna_gain_db: 20              # [assumed] vehicle plus server
  noise_dbm: -100                  # [assumed]
  path_loss_exponent: 2.7          # [paper]
  nlos_loss_db: 20                 # [assumed] for each blocked hop
  los_a: 11.95                     # [assumed]
  los_b: 0.136                     # [assumed]
  vehicle_antenna_height_m: 1.5    # [assumed]
  cell_length_m: 1.0               # [assumed] the rate is constant over this distance
task:
  samples: 2                       # [paper]
  bits_per_sample: 9830400         # [assumed] a 640 x 640 image of 24 bits a pixel
  gflop_per_sample: 89.7           # [paper]
  deadline_s: 0.1                  # [paper]
  min_completion_probability: 0.75 # [paper]
search:
  altitude_step_m: 1               # [assumed] of the grid
  tilt_step_deg: 1                 # [assumed]
  seed: 1
