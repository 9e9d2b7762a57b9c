format_version: 1
credit: >-
  S. Moro, P. Rita, P. Cortez: Bank Marketing. UCI Machine Learning Repository,
  doi:10.24432/C5K306. CC BY 4.0.
source:
  url: https://archive.ics.uci.edu/static/public/222/bank+marketing.zip
  member: [bank.zip, bank.csv]
  fallback_url: https://archive.ics.uci.edu/ml/machine-learning-databases/00222/bank.zip
  mirror_path: 222/bank.csv
  sha256: dc8d576e9bda0f41ee891251bd84bab9a39ce576cba715aac08adc2374a01fde
read:
  separator: ";"
  header_row: 1
preparation: paper
k: 6
groups:
  - {name: married, where: marital=married, at_least: 3}
  - {name: not married, where: marital!=married, at_least: 3}
  - {name: 60 and over, where: age>=60, at_least: 2}
  - {name: under 30, where: age<30, at_least: 1}
