# The paper's name. Its shape there, 32,561 by 15, is that of Adult, a US census extract.
format_version: 1
credit: >-
  Barry Becker, Ronny Kohavi: Adult. UCI Machine Learning Repository, doi:10.24432/C5XW20. CC BY
  4.0.
source:
  url: https://archive.ics.uci.edu/static/public/2/adult.zip
  member: [adult.data]
  fallback_url: https://archive.ics.uci.edu/ml/machine-learning-databases/adult/adult.data
  mirror_path: 2/adult.data
  sha256: 5b00264637dbfec36bdeaab5676b0b309ff9eb788d63554ca0a249491c86603d
read:
  separator: ","
  header_row: 0
  columns: [age, workclass, fnlwgt, education, education-num, marital-status, occupation,
    relationship, race, sex, capital-gain, capital-loss, hours-per-week, native-country, income]
preparation: paper
k: 6
groups:
  - {name: male, where: sex=Male, at_least: 3}
  - {name: female, where: sex=Female, at_least: 3}
  - {name: not white, where: race!=White, at_least: 2}
  - {name: 60 and over, where: age>=60, at_least: 1}
