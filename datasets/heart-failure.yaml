format_version: 1
credit: >-
  D. Chicco, G. Jurman: Heart Failure Clinical Records. UCI Machine Learning Repository,
  doi:10.24432/C5Z89R. CC BY 4.0.
source:
  url: https://archive.ics.uci.edu/static/public/519/heart+failure+clinical+records.zip
  member: [heart_failure_clinical_records_dataset.csv]
  fallback_url: https://archive.ics.uci.edu/ml/machine-learning-databases/00519/heart_failure_clinical_records_dataset.csv
  mirror_path: 519/heart_failure_clinical_records_dataset.csv
  sha256: 9c73cea7468ff5d517801ec050fe9993da5912fce4b56f296f8df3b38dd75912
read:
  separator: ","
  header_row: 1
preparation: paper
k: 6
groups:
  - {name: male, where: sex=1, at_least: 3}
  - {name: female, where: sex=0, at_least: 3}
  - {name: 70 and over, where: age>=70, at_least: 2}
  - {name: under 50, where: age<50, at_least: 1}
