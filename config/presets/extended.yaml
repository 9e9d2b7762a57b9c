# What goes beyond the paper. Each sweep is a target of its own.
# An algorithm is told a deadline a fifth below `timeout`, and at most a minute below it:
# 18.75 means 15 s, 37.5 means 30 s, 75 means 60 s, 150 means 2 minutes and 660 means 10.
timeout: 660

datasets: []

variants:
  ls0-1-start: {algorithm: ls0, options: {starts: 1}}
  fasterpam-1-start: {algorithm: fasterpam, options: {starts: 1}}
  onebatchpam-2x: {algorithm: onebatchpam, options: {batch_factor: 2}}
  onebatchpam-4x: {algorithm: onebatchpam, options: {batch_factor: 4}}
  certified-0.2%: {algorithm: certified, options: {gap: 0.002}}
  certified-0.1%: {algorithm: certified, options: {gap: 0.001}}
  mahabadi-spacing-2: {algorithm: mahabadi, options: {spacing: 2}}

experiments:
  # Against the k-medoids packages, which know no quotas. ls0 and fasterpam make five starts, but
  # ls0 finishes only the best of them, so one start each is the even contest.
  medoids:
    question: How do our algorithms compare with the k-medoids packages?
    datasets: [student-por, bank, vehicle-coupon, embeddings-8000, uniform-10000]
    algorithms:
      - ls0-1-start
      - ls0
      - certified
      - fasterpam-1-start
      - fasterpam
      - onebatchpam
      - onebatchpam-2x
      - onebatchpam-4x
      - random
    k:
      student-por: 6
      bank: [20, 100, 500]
      vehicle-coupon: [50, 200]
      embeddings-8000: [10, 100]
      uniform-10000: [10, 100, 1_000]
    quota_scale: 0
    seeds: 3
    timeout: 37.5
    threads: 1
  same-matrix:
    question: Who is faster when both sides are given the matrix of distances?
    datasets: [bank, rl5934]
    algorithms: [ls0-1-start, ls0, fasterpam-1-start, fasterpam]
    k: {bank: [6, 20, 100, 500], rl5934: [10, 200]}
    metric: precomputed
    quota_scale: 0
    seeds: 3
    timeout: 18.75
    threads: 1
  # One seed and one start: a peer can need over a minute here, and FasterPAM's matrix 8 GB.
  six-medoids:
    question: Who finds six medoids fastest among tens of thousands of rows?
    datasets: [vehicle-coupon, nursery, credit-card, dutch-census, bank-full]
    algorithms: [ls0-1-start, certified, fasterpam-1-start, onebatchpam, banditpam]
    quota_scale: 0
    timeout: 150
    threads: 1

  # Against published optima.
  tsplib-exact:
    question: How soon are TSPLIB problems proved optimal, beside exact solvers?
    datasets: [rl1304, fl1400, pcb3038, rl5934]
    algorithms: [certified-exact, pbp-pmedian]
    k: published
    timeout: 75
    threads: 1
  orlib:
    question: How soon are OR-Library's problems proved optimal?
    datasets: [orlib]
    algorithms: [certified-exact]
    objective: [median, center]
    timeout: 12.5
    threads: 1
  birch:
    question: How soon are the large BIRCH problems proved optimal?
    datasets: [birch]
    algorithms: [certified-exact]
    timeout: 75
    threads: 1
  kochetov:
    question: How far does the solver get on Kochetov's hard problems?
    datasets: [kochetov]
    algorithms: [certified-exact]
    timeout: 37.5
    threads: 1

  # Problems on which the solver was not tuned. A gap that is named is pursued until time is up.
  held-out:
    question: What gap does the solver prove on real data that it was not tuned on?
    # One job each, so that they run side by side. 36 runs take at most 10 minutes on two cores.
    datasets: [voters, digits, communities, police-stops, patients, students]
    algorithms: [certified]
    options: {certified: {gap: 0.01}}
    k: [10, 50]
    objective: [median, means, center]
    timeout: 37.5
    threads: 1
    memory_mb: 4096
  survey:
    question: What gap does the solver prove on problems that it was not tuned on?
    datasets: [survey]
    algorithms: [certified]
    options: {certified: {gap: 0.01}}
    objective: [median, means]
    timeout: 37.5
    threads: 1
    memory_mb: 4096
  survey-center:
    question: What gap does the solver prove for k-center on problems that it was not tuned on?
    datasets: [survey]
    algorithms: [certified]
    options: {certified: {gap: 0.01}}
    objective: center
    timeout: 37.5
    threads: 1
    memory_mb: 4096

  # Large k.
  national:
    question: Does the solver cope with thousands of centres?
    datasets: [usa13509, ch71009]
    algorithms: [certified-0.2%]
    seeds: 3
    timeout: 75
    threads: 2
    memory_mb: 2048

  # The price of fairness.
  tightness:
    question: What do tighter quotas cost?
    datasets: [cleveland, drug-consumption, bank]
    algorithms: [certified, lp+ls1, ls0, random]
    k: [6, 12, 24]
    quota_scale: [0, 0.5, 1]
    timeout: 5
    threads: 1
  prices:
    question: What does each kind of fairness provably cost?
    datasets: [cleveland, student-por, drug-consumption, bank]
    algorithms: [certified-0.1%]
    quota_scale: [0, 1]
    # At 1, whether these datasets have any answer often stays open.
    individually_fair: [null, 1.05]
    fair_to:
      cleveland: [null, sex]
      student-por: [null, sex]
      drug-consumption: [null, Gender]
      bank: [null, marital]
    timeout: 25
    threads: 1

  # The largest distance. `certified-free` gives the price of fairness.
  center:
    question: How far from the optimum are the k-center heuristics on real data?
    datasets:
      - switzerland
      - hepatitis
      - va
      - hungarian
      - heart-failure
      - cleveland
      - student-mat
      - house-votes-84
      - student-por
      - drug-consumption
      - bank
      - nursery
      - vehicle-coupon
      - credit-card
      - dutch-census
      - bank-full
      - diabetes
    algorithms: [certified-exact, certified-free, matched-prefixes, farthest-first, random]
    options: {certified-free: {gap: 0}}
    objective: center
    timeout: 75
    threads: 1
  u1060:
    question: How does the time of a k-center proof grow with k?
    datasets: [u1060]
    algorithms: [certified-exact, farthest-first]
    k: [10, 20, 30, 40]
    objective: center
    timeout: 75
    threads: 1

  # Scale. Each dimension has one k of 6, 8 and 10.
  million:
    question: How does the time of a proof grow up to a million points?
    datasets: [clusters-10k, clusters]
    algorithms: [certified]
    k:
      clusters-10k-d3: 8
      clusters-100k-d3: 8
      clusters-1m-d3: 8
      clusters-10k-d5: 10
      clusters-100k-d5: 10
      clusters-1m-d5: 10
    objective: [median, means]
    seeds: 3
    timeout: 75
    threads: 2
    memory_mb: 2048

  # The sweeps above cover what these show, so they run only when they are named as targets.
  tsplib:
    question: Which TSPLIB problems are proved optimal in 15 s?
    on_request: true
    datasets: [rl1304, fl1400, pcb3038, rl5934]
    algorithms: [certified-exact]
    k: published
    seeds: 3
    timeout: 18.75
    threads: 1
  means:
    question: What gap does the solver prove for k-means with few centres?
    on_request: true
    datasets: [hemi, rds-cnt, htru2, urban-gb]
    algorithms: [certified-0.1%]
    k: [3, 5, 10]
    objective: means
    seeds: 3
    timeout: 75
    threads: 1
  metrics:
    question: Does the ranking hold under other metrics?
    on_request: true
    datasets: [student-por, bank]
    algorithms: [certified, lp+ls1, ls0, fasterpam, random]
    metric: [euclidean, manhattan, cosine]
    objective: [median, means]
    timeout: 10
    threads: 1
  million-fine:
    question: How long does a gap of 0.1% take on up to a million points?
    on_request: true
    datasets: [clusters-100k-d2, clusters-1m-d2]
    objective: [median, means]
    algorithms: [certified-0.1%]
    threads: 2
    memory_mb: 2048
  million-center:
    question: What gap does the solver prove for k-center on a million points?
    on_request: true
    datasets: [clusters-1m-d3]
    algorithms: [certified, farthest-first]
    k: 10
    objective: center
    timeout: 75
    threads: 2
    memory_mb: 2048
  diabetes:
    question: How long does a gap of 0.1% take on the paper's largest dataset?
    on_request: true
    datasets: [diabetes]
    algorithms: [certified-0.1%]
    threads: 2
    memory_mb: 2048

  # The leaderboard covers these.
  panels:
    question: Does the solver's citizens' panel represent its pool better than a random one?
    on_request: true
    datasets: [assembly-312, assembly-825, assembly-1727, assembly-5000]
    algorithms: [certified-0.2%, random]
    seeds: 3
    timeout: 37.5
    threads: 1
  # The setting of Kleindessner, Awasthi and Morgenstern (ICML 2019); see datasets/adult.yaml.
  adult:
    question: How far from the optimum are the k-center heuristics on Adult, with hundreds of centres?
    on_request: true
    datasets: [adult-sex, adult-race]
    algorithms: [certified, matched-prefixes, random, certified-free, farthest-first]
    options: {certified: {gap: 0.01}, certified-free: {gap: 0.01}}
    objective: center
    timeout: 75
    threads: 1
  # Fairness to the clients; see datasets/individual.yaml and social.yaml. Under a reach, a
  # baseline's centres count only if they keep to it.
  individual:
    question: How near to their fair radii are clients served, and at what cost?
    on_request: true
    datasets: [bank-1000, adult-1000, diabetes-1000]
    algorithms: [certified, jung, mahabadi, mahabadi-spacing-2]
    options: {certified: {gap: 0.005}}
    k: [5, 10, 15, 20, 25, 30]
    individually_fair: [null, 1, 1.2]
    timeout: 12.5
    threads: 1
  social:
    question: How well is the worst-served group served, beside a plain swap search?
    on_request: true
    datasets: [adult-social, credit-social]
    algorithms: [certified, social-swaps]
    objective: means
    k: [4, 10, 15]
    fair_to: {adult-social: [sex, race]}
    timeout: 37.5
    threads: 1
