# A dataset of your own: snakemake table2 --cores all --config datasets=examples/people.yaml
credit: Made-up people, for the examples.
source:
  path: people.csv
features: [age, income, height]
k: 6
groups:
  - {where: sex=F, at_least: 3}
  - {where: sex=M, at_least: 2}
  - {where: age>=60, at_least: 1}
