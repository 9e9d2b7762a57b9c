# Problems of random shape. The kinds take turns; n, d, k, the metric and the quotas were drawn once.
format_version: 1
members:
  shape-01:
    generate: {kind: heavy-tails, n: 2000, d: 6, seed: 1, attributes: [2, 5]}
    k: 81
  shape-02:
    generate: {kind: nested, n: 1200, d: 4, seed: 2, clusters: 11, attributes: [2, 2, 2]}
    k: 51
  shape-03:
    generate: {kind: roads, n: 26000, d: 3, seed: 3, clusters: 19, attributes: [5, 6, 3, 4]}
    k: 5
  shape-04:
    generate: {kind: ratings, n: 3200, d: 15, seed: 4, clusters: 40, attributes: [3]}
    metric: manhattan
    k: 11
  shape-05:
    generate: {kind: clusters, n: 23000, d: 16, seed: 5, clusters: 32, attributes: [4, 4]}
    k: 119
  shape-06:
    generate: {kind: uniform, n: 19000, d: 6, seed: 6, attributes: [3, 4, 6, 4]}
    k: 239
  shape-07:
    generate: {kind: embeddings, n: 1500, d: 96, seed: 7, clusters: 36}
    metric: cosine
    k: 37
    groups:
      - {fraction: 0.2, at_least: 12}
      - {fraction: 0.03, at_least: 3}
  shape-08:
    generate: {kind: heavy-tails, n: 22000, d: 19, seed: 8, attributes: [5, 6]}
    k: 63
  shape-09:
    generate: {kind: nested, n: 5600, d: 9, seed: 9, clusters: 29}
    k: 193
  shape-10:
    generate: {kind: roads, n: 51000, d: 2, seed: 10, clusters: 35}
    k: 182
  shape-11:
    generate: {kind: ratings, n: 78000, d: 22, seed: 11, clusters: 27, attributes: [4, 2, 6, 6]}
    metric: manhattan
    k: 61
  shape-12:
    generate: {kind: clusters, n: 23000, d: 9, seed: 12, clusters: 10}
    k: 73
    groups:
      - {fraction: 0.5, at_least: 44}
      - {fraction: 0.4, at_least: 44}
      - {fraction: 0.3, at_least: 44}
      - {fraction: 0.03, at_least: 4}
  shape-13:
    generate: {kind: uniform, n: 3800, d: 2, seed: 13, attributes: [4, 4]}
    k: 114
  shape-14:
    generate: {kind: embeddings, n: 9800, d: 48, seed: 14, clusters: 29}
    metric: cosine
    k: 21
    groups:
      - {fraction: 0.2, at_least: 7}
      - {fraction: 0.1, at_least: 5}
      - {fraction: 0.05, at_least: 3}
      - {fraction: 0.03, at_least: 2}
  shape-15:
    generate: {kind: heavy-tails, n: 8700, d: 3, seed: 15}
    k: 359
    groups:
      - {fraction: 0.4, at_least: 216}
      - {fraction: 0.3, at_least: 202}
      - {fraction: 0.2, at_least: 107}
      - {fraction: 0.1, at_least: 74}
      - {fraction: 0.05, at_least: 31}
  shape-16:
    generate: {kind: nested, n: 18000, d: 3, seed: 16, clusters: 24}
    k: 20
  shape-17:
    generate: {kind: roads, n: 1400, d: 3, seed: 17, clusters: 5}
    k: 6
    groups:
      - {fraction: 0.3, at_least: 4}
      - {fraction: 0.05, at_least: 1}
  shape-18:
    generate: {kind: ratings, n: 2400, d: 18, seed: 18, clusters: 11}
    metric: manhattan
    k: 101
    groups:
      - {fraction: 0.4, at_least: 61}
      - {fraction: 0.3, at_least: 56}
      - {fraction: 0.2, at_least: 49}
