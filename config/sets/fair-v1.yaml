# 60 instances with a fairness constraint, by dataset, objective and k. docs/leaderboard.md
# describes them. This list never changes: another one gets another name.
format_version: 1
instances:
  # The datasets of the KDD 2022 paper, with four overlapping groups.
  switzerland: {median: [6]}
  hepatitis: {median: [6], center: [6]}
  va: {median: [6], means: [6]}
  hungarian: {median: [6]}
  heart-failure: {median: [6]}
  cleveland: {median: [6], means: [6]}
  student-mat: {center: [6]}
  house-votes-84: {median: [6]}
  student-por: {median: [6], means: [12]}
  drug-consumption: {median: [6], means: [24]}
  bank: {median: [6], means: [6], center: [24]}
  nursery: {median: [6]}
  vehicle-coupon: {median: [6], center: [24]}
  credit-card: {median: [6], means: [6], center: [6]}
  dutch-census: {median: [6]}
  bank-full: {median: [6]}
  diabetes: {median: [6], center: [6]}
  # Pools for citizens' assemblies, with ranges one seat wide.
  assembly-312: {median: [35]}
  assembly-825: {median: [75]}
  assembly-1727: {median: [110]}
  assembly-5000: {median: [50]}
  # A minority's share of the seats.
  switzerland-minority: {median: [10]}
  hungarian-minority: {median: [10]}
  cleveland-minority: {median: [10]}
  student-mat-minority: {median: [10]}
  house-votes-minority: {median: [10]}
  student-por-minority: {median: [10]}
  nursery-minority: {median: [10]}
  adult-minority: {median: [10]}
  # k-center on disjoint groups: exact quotas beside 100 given centres, and ranges.
  adult-sex-given: {center: [500]}
  adult-race-given: {center: [350]}
  range-compas: {center: [309]}
  range-adult: {center: [1629]}
  range-bank: {center: [2168]}
  range-blobs-2: {center: [5000]}
  range-blobs-4: {center: [5000]}
  range-blobs-8: {center: [5000]}
  # Fairness to the clients: individual under `median`, and social under `means`.
  bank-1000:
    median: [{k: 10, individually_fair: 1}, {k: 30, individually_fair: 1.3}]
    means: [{k: 10, fair_to: marital}]
  adult-1000:
    median: [{k: 10, individually_fair: 1.1}, {k: 30, individually_fair: 1.2}]
    means: [{k: 15, fair_to: race}]
  diabetes-1000:
    median: [{k: 5, individually_fair: 1}, {k: 15, individually_fair: 1}]
    means: [{k: 10, fair_to: race}]
  adult-social:
    means: [{k: 4, fair_to: sex}, {k: 10, fair_to: race}]
  credit-social:
    means: [{k: 10, fair_to: EDUCATION}]
