format_version: 1
credit: >-
  T. Wang, C. Rudin, F. Doshi-Velez, Y. Liu, E. Klampfl, P. MacNeille: In-Vehicle Coupon
  Recommendation. UCI Machine Learning Repository, doi:10.24432/C5GS4P. CC BY 4.0.
source:
  url: https://archive.ics.uci.edu/static/public/603/in+vehicle+coupon+recommendation.zip
  member: [in-vehicle-coupon-recommendation.csv]
  fallback_url: https://archive.ics.uci.edu/ml/machine-learning-databases/00603/in-vehicle-coupon-recommendation.csv
  mirror_path: 603/in-vehicle-coupon-recommendation.csv
  sha256: d47897367f5a12a31dece0f4e42d7bd9da76d7016b568da511b50335d08dcb43
read:
  separator: ","
  header_row: 1
preparation: paper
k: 6
groups:
  - {name: male, where: gender=Male, at_least: 3}
  - {name: female, where: gender=Female, at_least: 3}
  - {name: 50 and over, where: age=50plus, at_least: 2}
  - {name: under 21, where: age=below21, at_least: 1}
