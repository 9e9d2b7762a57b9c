format_version: 1
credit: >-
  A. Janosi, W. Steinbrunn, M. Pfisterer, R. Detrano: Heart Disease. UCI Machine Learning
  Repository, doi:10.24432/C52P4X. CC BY 4.0.
source:
  url: https://archive.ics.uci.edu/static/public/45/heart+disease.zip
  member: [processed.cleveland.data]
  fallback_url: https://archive.ics.uci.edu/ml/machine-learning-databases/heart-disease/processed.cleveland.data
  mirror_path: 45/processed.cleveland.data
  sha256: a74b7efa387bc9d108d7d0115d831fe9b414b29ae7124f331b622b4efa0427c8
read:
  separator: ","
  header_row: 0
  columns: [age, sex, cp, trestbps, chol, fbs, restecg, thalach, exang, oldpeak, slope, ca, thal,
    num]
preparation: paper
k: 6
groups:
  - {name: male, where: sex=1, at_least: 3}
  - {name: female, where: sex=0, at_least: 3}
  - {name: 60 and over, where: age>=60, at_least: 2}
  - {name: under 45, where: age<45, at_least: 1}
