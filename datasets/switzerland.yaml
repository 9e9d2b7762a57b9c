format_version: 1
credit: >-
  A. Janosi, W. Steinbrunn, M. Pfisterer, R. Detrano: Heart Disease. UCI Machine Learning
  Repository, doi:10.24432/C52P4X. CC BY 4.0.
source:
  url: https://archive.ics.uci.edu/static/public/45/heart+disease.zip
  member: [processed.switzerland.data]
  fallback_url: https://archive.ics.uci.edu/ml/machine-learning-databases/heart-disease/processed.switzerland.data
  mirror_path: 45/processed.switzerland.data
  sha256: 834a405ccf5b66ab4056bb77794adc8df0b7125186454c0a1d002d33c6c3b314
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
