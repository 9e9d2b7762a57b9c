format_version: 1
credit: >-
  E. Fehrman, V. Egan, E. Mirkes: Drug Consumption (Quantified). UCI Machine Learning Repository,
  doi:10.24432/C5TC7S. CC BY 4.0.
source:
  url: https://archive.ics.uci.edu/static/public/373/drug+consumption+quantified.zip
  member: [drug_consumption.data]
  fallback_url: https://archive.ics.uci.edu/ml/machine-learning-databases/00373/drug_consumption.data
  mirror_path: 373/drug_consumption.data
  sha256: 90b8cf500b07ad455baf9fe1dc519998c75a1df6d87f6bd7069176f0826ea8c1
read:
  separator: ","
  header_row: 0
  columns: [ID, Age, Gender, Education, Country, Ethnicity, Nscore, Escore, Oscore, Ascore,
    Cscore, Impulsive, SS, Alcohol, Amphet, Amyl, Benzos, Caff, Cannabis, Choc, Coke, Crack,
    Ecstasy, Heroin, Ketamine, Legalh, LSD, Meth, Mushrooms, Nicotine, Semer, VSA]
preparation: paper
k: 6
groups:
  - {name: male, where: Gender<0, at_least: 3}
  - {name: female, where: Gender>0, at_least: 3}
  - {name: not white, where: Ethnicity!=-0.31685, at_least: 2}
  - {name: 55 and over, where: Age>1.5, at_least: 1}
