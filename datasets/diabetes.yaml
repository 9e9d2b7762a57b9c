format_version: 1
credit: >-
  John Clore, Krzysztof Cios, Jon DeShazo, Beata Strack: Diabetes 130-US Hospitals for Years
  1999-2008. UCI Machine Learning Repository, doi:10.24432/C5230J. CC BY 4.0.
source:
  url: https://archive.ics.uci.edu/static/public/296/diabetes+130-us+hospitals+for+years+1999-2008.zip
  member: [diabetic_data.csv]
  fallback_url: https://archive.ics.uci.edu/ml/machine-learning-databases/00296/dataset_diabetes.zip
  mirror_path: 296/diabetic_data.csv
  sha256: 0689e7ec031237dc63031b938805c48377748761a3b26acab621567afa24df97
read:
  separator: ","
  header_row: 1
preparation: paper
k: 6
groups:
  - {name: male, where: gender=Male, at_least: 3}
  - {name: female, where: gender=Female, at_least: 3}
  - {name: not Caucasian, where: race!=Caucasian, at_least: 2}
  - {name: under 30, where: "age=[0-10)|[10-20)|[20-30)", at_least: 1}
