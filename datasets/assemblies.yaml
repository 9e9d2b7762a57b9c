# Pools with the sizes of real citizens' assemblies. Each value of each attribute has a range one
# seat wide.
format_version: 1
generate: {kind: clusters, d: 6}
members:
  assembly-312: {generate: {n: 312, attributes: [2, 4, 3, 5, 2, 6]}, k: 35}
  assembly-825: {generate: {n: 825, attributes: [2, 5, 4, 8]}, k: 75}
  assembly-1727: {generate: {n: 1727, attributes: [2, 4, 3, 5, 2, 12, 4]}, k: 110}
  assembly-5000: {generate: {n: 5000, attributes: [2, 4, 3, 5, 2, 12, 4]}, k: 50}
