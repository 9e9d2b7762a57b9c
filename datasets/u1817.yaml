# Apart from the family tsplib, whose members configs rely on.
format_version: 1
credit: >-
  G. Reinelt: TSPLIB. Best known radii, to two decimals, as listed by
  Zhouxing-Su/NPBenchmark-PCenter.
source:
  format: tsplib
  url: https://raw.githubusercontent.com/mastqe/tsplib/master/u1817.tsp
  mirror_path: tsplib/u1817.tsp
  sha256: a91126f8908ae999bd9358ad43bf4b88c7298cdef19c67acbfe9b6819d1d56b0
k: 10
published:
  center:
    - {k: 10, cost: 457.91}
    - {k: 20, cost: 309.01}
    - {k: 30, cost: 240.99}
    - {k: 40, cost: 209.45}
    - {k: 50, cost: 184.91}
    - {k: 60, cost: 162.64}
    - {k: 70, cost: 148.11}
    - {k: 80, cost: 136.77}
    - {k: 90, cost: 129.51}
    - {k: 100, cost: 126.99}
    - {k: 110, cost: 109.25}
    - {k: 120, cost: 107.76}
    - {k: 130, cost: 104.73}
    - {k: 140, cost: 101.60}
    - {k: 150, cost: 91.60}
