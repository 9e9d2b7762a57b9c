format_version: 1
credit: >-
  I-Cheng Yeh: Default of Credit Card Clients. UCI Machine Learning Repository,
  doi:10.24432/C55S3H. CC BY 4.0.
source:
  url: https://archive.ics.uci.edu/static/public/350/default+of+credit+card+clients.zip
  member: [default of credit card clients.xls]
  fallback_url: https://archive.ics.uci.edu/ml/machine-learning-databases/00350/default%20of%20credit%20card%20clients.xls
  mirror_path: 350/default of credit card clients.xls
  sha256: 30c6be3abd8dcfd3e6096c828bad8c2f011238620f5369220bd60cfc82700933
read:
  header_row: 2
preparation: paper
k: 6
groups:
  - {name: male, where: SEX=1, at_least: 3}
  - {name: female, where: SEX=2, at_least: 3}
  - {name: 50 and over, where: AGE>=50, at_least: 2}
  - {name: under 25, where: AGE<25, at_least: 1}
