# 100 instances, by dataset, objective and k. docs/instances.md describes them.
# This list never changes: another one gets another name.
format_version: 1
instances:
  # The paper's datasets, under quotas.
  switzerland: {median: [6]}
  hepatitis: {median: [6]}
  va: {median: [6]}
  hungarian: {median: [6]}
  heart-failure: {median: [6]}
  cleveland: {median: [6], means: [6]}
  student-mat: {median: [6]}
  house-votes-84: {median: [6]}
  student-por: {median: [6], center: [6]}
  drug-consumption: {median: [6, 24]}
  bank: {median: [6, 48], means: [6], center: [6]}
  nursery: {median: [6]}
  vehicle-coupon: {median: [6], center: [24]}
  credit-card: {median: [6], means: [6]}
  dutch-census: {median: [6], center: [6]}
  bank-full: {median: [6]}
  diabetes: {median: [6]}
  # OR-Library.
  pmed1: {median: [5], center: [5]}
  pmed6: {median: [5]}
  pmed10: {median: [67], center: [67]}
  pmed16: {median: [5]}
  pmed26: {median: [5], center: [5]}
  pmed35: {median: [5]}
  pmed38: {median: [5]}
  pmed40: {median: [90], center: [90]}
  # TSPLIB and the national instances.
  rl1304: {median: [10, 100, 500]}
  fl1400: {median: [100, 400]}
  pcb3038: {median: [50, 500]}
  rl5934: {median: [200]}
  usa13509: {median: [1000], means: [100]}
  ch71009: {median: [10000]}
  u1060: {center: [10, 40, 100]}
  u1817: {center: [20, 100]}
  # BIRCH.
  ds1x1: {median: [100]}
  ds1x4: {median: [64]}
  ds1xB: {median: [25]}
  ds3x1: {median: [100]}
  ds3x3: {median: [100]}
  ds3x7: {median: [64]}
  ds3x8: {median: [25]}
  ds1n12: {median: [64]}
  ds3n02: {median: [36]}
  ds3n08: {median: [64]}
  # Kochetov's instances.
  chess-334: {median: [16]}
  chess-434: {median: [16]}
  plane11-1: {median: [12]}
  plane11-2: {median: [12]}
  plane17-1: {median: [18]}
  plane17-2: {median: [18]}
  gap-a-332: {median: [12]}
  gap-a-432: {median: [12]}
  gap-b-331: {median: [15]}
  gap-b-431: {median: [15]}
  gap-c-333: {median: [14]}
  gap-c-433: {median: [14]}
  # Pools for citizens' assemblies.
  assembly-312: {median: [35], center: [35]}
  assembly-825: {median: [75], means: [75]}
  assembly-1727: {median: [110]}
  assembly-5000: {median: [50]}
  # Random shapes.
  shape-01: {median: [81]}
  shape-02: {means: [51]}
  shape-03: {center: [5]}
  shape-04: {median: [11]}
  shape-05: {means: [119]}
  shape-06: {center: [239]}
  shape-07: {median: [37]}
  shape-08: {means: [63]}
  shape-09: {center: [193]}
  shape-10: {median: [182]}
  shape-11: {means: [61]}
  shape-12: {center: [73]}
  shape-13: {median: [114]}
  shape-14: {means: [21]}
  shape-15: {center: [359]}
  shape-16: {median: [20]}
  shape-17: {means: [6]}
  shape-18: {center: [101]}
