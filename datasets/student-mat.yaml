format_version: 1
credit: >-
  P. Cortez: Student Performance. UCI Machine Learning Repository, doi:10.24432/C5TG7T. CC BY 4.0.
source:
  url: https://archive.ics.uci.edu/static/public/320/student+performance.zip
  member: [student.zip, student-mat.csv]
  fallback_url: https://archive.ics.uci.edu/ml/machine-learning-databases/00320/student.zip
  mirror_path: 320/student-mat.csv
  sha256: e47f9ee225e1ee6e69b7564e6dac7123e80b8486677fe111f351964cef5dec80
read:
  separator: ";"
  header_row: 1
preparation: paper
k: 6
groups:
  - {name: male, where: sex=M, at_least: 3}
  - {name: female, where: sex=F, at_least: 3}
  - {name: 18 and over, where: age>=18, at_least: 2}
  - {name: 15 and under, where: age<=15, at_least: 1}
