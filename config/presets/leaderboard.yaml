# Every algorithm that applies, on the set fair-v1; see docs/leaderboard.md. Each sweep is a track.
# An algorithm is told a deadline a fifth below `timeout`, so 37.5 means 30 s.
timeout: 37.5

datasets: []

variants:
  # The least spacing gives its best promise on the reach, 3 times it in place of 7.
  mahabadi-spacing-2: {algorithm: mahabadi, options: {spacing: 2}}

experiments:
  overlapping-median: &sums
    question: k-median under quotas on overlapping groups
    set: fair-v1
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
    objective: median
    algorithms: [certified-exact, thejaswi-relaxed, es+ls1-plain, lp+ls1-plain, fpt-3-published,
      es+ls1, lp+ls1, fpt-3, fpt-submodular, milp, brute-force, random,
      ls0+es-plain, ls0+dp-plain, ls0+lp-plain, ls0+es, ls0+dp, ls0+lp]
    # As many starts as their authors make runs: ten in 2021, and five in 2022.
    options: &starts
      thejaswi-relaxed: {starts: 10}
      es+ls1-plain: {starts: 5}
      lp+ls1-plain: {starts: 5}
    seeds: 3
    threads: 1
    memory_mb: 8192
    # One seed for those that draw nothing at random, and for the bicriteria ones, which have no rank.
    shortened:
      - seeds: 1
        algorithms: [fpt-3-published, milp, brute-force, jung, mahabadi, mahabadi-spacing-2,
          ls0+es-plain, ls0+dp-plain, ls0+lp-plain, ls0+es, ls0+dp, ls0+lp,
          km+es-plain, km+dp-plain, km+lp-plain, km+es, km+dp, km+lp]
  overlapping-means:
    <<: *sums
    question: k-means under quotas on overlapping groups
    objective: means
    algorithms: [certified-exact, thejaswi-relaxed, es+ls1-plain, lp+ls1-plain, fpt-3-published,
      es+ls1, lp+ls1, fpt-3, fpt-submodular, milp, brute-force, random,
      km+es-plain, km+dp-plain, km+lp-plain, km+es, km+dp, km+lp]
  overlapping-center:
    <<: *sums
    question: k-center under quotas on overlapping groups
    objective: center
    algorithms: [certified-exact, matched-prefixes, milp, brute-force, random]
    options: {}
  assemblies:
    <<: *sums
    question: k-median for citizens' assemblies, under tight ranges
    datasets: [assemblies]
    algorithms: [certified-exact, thejaswi-relaxed, es+ls1-plain, lp+ls1-plain, fpt-3-published,
      es+ls1, lp+ls1, fpt-3, fpt-submodular, milp, brute-force, random]
  disjoint-median:
    <<: *sums
    question: k-median with a share of the seats for a minority
    datasets: [minority]
    algorithms: [certified-exact, thejaswi-ls-1, thejaswi-ls-2, thejaswi-relaxed, es+ls1-plain,
      lp+ls1-plain, fpt-3-published, es+ls1, lp+ls1, fpt-3, fpt-submodular, milp, brute-force,
      random, ls0+es-plain, ls0+dp-plain, ls0+lp-plain, ls0+es, ls0+dp, ls0+lp]
    options:
      <<: *starts
      thejaswi-ls-1: {starts: 10}
      thejaswi-ls-2: {starts: 10}
  disjoint-center:
    <<: *sums
    question: k-center under quotas on disjoint groups
    datasets: [adult, range-center]
    objective: center
    algorithms: [certified-exact, kleindessner, nguyen, matched-prefixes, milp, brute-force, random]
    options: {}
  individual:
    <<: *sums
    question: k-median under individual fairness
    datasets: [individual]
    algorithms: [certified-exact, jung, mahabadi, mahabadi-spacing-2, milp, brute-force]
    options: {}
  social:
    <<: *sums
    question: k-means for the worst-served group
    datasets: [individual, social]
    objective: means
    algorithms: [certified-exact, social-swaps]
    options: {}
