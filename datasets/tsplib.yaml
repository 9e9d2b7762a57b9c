# The median costs are for distances rounded down. Their seconds are those of a Benders
# decomposition on one thread of a 3.7 GHz Xeon with CPLEX 20.1, stopped at 36,000.
format_version: 1
credit: >-
  G. Reinelt: TSPLIB. Published costs and times: C. Duran-Mateluna, Z. Ales, S. Elloumi,
  European Journal of Operational Research 308 (2023), Tables 2 to 5.
source:
  format: tsplib
  url: https://raw.githubusercontent.com/mastqe/tsplib/master/{name}.tsp
  mirror_path: tsplib/{name}.tsp
members:
  rl1304:
    source: {sha256: 5ff734892f9500f46491340b0cd58e844a322a373ec6a07e026687a253e568be}
    distances: rounded-down
    k: 5
    published:
      median:
        - {k: 5, cost: 3099073, seconds: 2.8, proved: true}
        - {k: 10, cost: 2134295, seconds: 15.4, proved: true}
        - {k: 20, cost: 1412108, seconds: 2.3, proved: true}
        - {k: 50, cost: 795012, seconds: 1.5, proved: true}
        - {k: 100, cost: 491639, seconds: 2.4, proved: true}
        - {k: 200, cost: 268573, seconds: 0.5, proved: true}
        - {k: 300, cost: 177326, seconds: 0.5, proved: true}
        - {k: 400, cost: 128332, seconds: 0.2, proved: true}
        - {k: 500, cost: 97024, seconds: 0.4, proved: true}
  fl1400:
    source: {sha256: 7afc62a19f3c691f13193fbc55865938097071370882174c926aff722db42a7c}
    distances: rounded-down
    k: 5
    published:
      median:
        - {k: 5, cost: 174877, seconds: 0.9, proved: true}
        - {k: 10, cost: 100601, seconds: 0.4, proved: true}
        - {k: 20, cost: 57191, seconds: 0.4, proved: true}
        - {k: 50, cost: 28486, seconds: 0.4, proved: true}
        - {k: 100, cost: 15962, seconds: 2.1, proved: true}
        - {k: 200, cost: 8806, seconds: 26.9, proved: true}
        - {k: 300, cost: 6109, seconds: 385, proved: true}
        - {k: 400, cost: 4648, seconds: 32655, proved: true}
        - {k: 500, cost: 3764, seconds: 36000, proved: false}
  pcb3038:
    source: {sha256: 25081ac540357ec34935a4b366f32e58b0d605565b888f876211769ec972b87a}
    distances: rounded-down
    k: 5
    published:
      median:
        - {k: 5, cost: 1777835, seconds: 55, proved: true}
        - {k: 10, cost: 1211704, seconds: 18, proved: true}
        - {k: 20, cost: 839494, seconds: 146, proved: true}
        - {k: 50, cost: 506339, seconds: 85, proved: true}
        - {k: 100, cost: 351500, seconds: 96, proved: true}
        - {k: 150, cost: 280128, seconds: 269, proved: true}
        - {k: 200, cost: 237399, seconds: 84, proved: true}
        - {k: 300, cost: 186833, seconds: 17, proved: true}
        - {k: 400, cost: 156276, seconds: 6, proved: true}
        - {k: 500, cost: 134798, seconds: 4, proved: true}
  rl5934:
    source: {sha256: 9b16ad6a492201fd83dfc739fc37f3948057ccd99707408be350b411e62a9da8}
    distances: rounded-down
    k: 10
    published:
      median:
        - {k: 10, cost: 9792218, seconds: 1864, proved: true}
        - {k: 20, cost: 6716215, seconds: 14725, proved: true}
        - {k: 50, cost: 4029999, seconds: 36000, proved: false}
        - {k: 200, cost: 1805530, seconds: 967, proved: true}
        - {k: 300, cost: 1392419, seconds: 58, proved: true}
        - {k: 400, cost: 1143940, seconds: 303, proved: true}
        - {k: 500, cost: 972799, seconds: 44, proved: true}
        - {k: 600, cost: 847301, seconds: 18, proved: true}
        - {k: 700, cost: 751131, seconds: 14, proved: true}
        - {k: 800, cost: 675958, seconds: 21, proved: true}
        - {k: 900, cost: 612629, seconds: 14, proved: true}
        - {k: 1000, cost: 558167, seconds: 45, proved: true}
        - {k: 1100, cost: 511192, seconds: 15, proved: true}
        - {k: 1200, cost: 469747, seconds: 11, proved: true}
        - {k: 1300, cost: 433060, seconds: 12, proved: true}
        - {k: 1400, cost: 401370, seconds: 9, proved: true}
        - {k: 1500, cost: 373566, seconds: 7, proved: true}
  usa13509:
    credit: "G. Reinelt: TSPLIB. Contributed by D. Applegate and A. Rohe."
    source: {sha256: f2d7c9f97b9b343b868c72388241e803f099af551e563a10e183778b7e38ada1}
    k: 1000
  ch71009:
    credit: "W. Cook: National TSP instances, from National Imagery and Mapping Agency data."
    source:
      url: https://www.math.uwaterloo.ca/tsp/world/ch71009.tsp
      sha256: 7e70f5f35e383aebfff9fda097831993ae0610834db073d4d8c6276729ca506d
    k: 10000
  u1060:
    credit: >-
      G. Reinelt: TSPLIB. Best known radii, to two decimals, as listed by
      Zhouxing-Su/NPBenchmark-PCenter.
    source: {sha256: b650149d3662588d39be22024c04b68df2957c0c7ab2a351ef84b30e780505c0}
    k: 10
    published:
      center:
        - {k: 10, cost: 2273.08}
        - {k: 20, cost: 1580.8}
        - {k: 30, cost: 1207.77}
        - {k: 40, cost: 1020.56}
        - {k: 50, cost: 904.92}
        - {k: 60, cost: 781.17}
        - {k: 70, cost: 710.75}
        - {k: 80, cost: 652.16}
        - {k: 90, cost: 607.87}
        - {k: 100, cost: 570.01}
        - {k: 110, cost: 538.84}
        - {k: 120, cost: 510.27}
        - {k: 130, cost: 499.65}
        - {k: 140, cost: 452.46}
        - {k: 150, cost: 447.01}
