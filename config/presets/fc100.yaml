# Our solver on the named set of 100 instances; see docs/instances.md.
# An algorithm is told a deadline a fifth below `timeout`, so 75 means a minute.
timeout: 75

datasets: []

experiments:
  fc100:
    set: fc100-v1
    algorithms: [certified-exact]
    threads: 1
