format_version: 1
credit: >-
  G. Gong (donor, via B. Cestnik): Hepatitis. UCI Machine Learning Repository,
  doi:10.24432/C5Q59J. CC BY 4.0.
source:
  url: https://archive.ics.uci.edu/static/public/46/hepatitis.zip
  member: [hepatitis.data]
  fallback_url: https://archive.ics.uci.edu/ml/machine-learning-databases/hepatitis/hepatitis.data
  mirror_path: 46/hepatitis.data
  sha256: 9971f9d18abb4fc9dd6749eefb0f864b36fa7bdd59f54188c0b148a5c28214bc
read:
  separator: ","
  header_row: 0
  columns: [Class, AGE, SEX, STEROID, ANTIVIRALS, FATIGUE, MALAISE, ANOREXIA, LIVER BIG,
    LIVER FIRM, SPLEEN PALPABLE, SPIDERS, ASCITES, VARICES, BILIRUBIN, ALK PHOSPHATE, SGOT,
    ALBUMIN, PROTIME, HISTOLOGY]
preparation: paper
k: 6
groups:
  - {name: sex 1, where: SEX=1, at_least: 3}
  - {name: sex 2, where: SEX=2, at_least: 3}
  - {name: 50 and over, where: AGE>=50, at_least: 2}
  - {name: under 30, where: AGE<30, at_least: 1}
