# As their authors use them: unscaled, without the last column, under the objective `means`.
# Each `former_sha256` is of the same file with a line feed at the end of every line.
format_version: 1
credit: >-
  J. Ren, K. Hua, Y. Cao: Global Optimal K-Medoids Clustering of One Million Samples, NeurIPS 2022.
  From YankaiGroup/global_kmedoids_clustering, Apache-2.0.
read: {separator: ",", header_row: 0, decimal: "."}
scale: none
k: 3
members:
  hemi:
    source:
      url: https://raw.githubusercontent.com/YankaiGroup/global_kmedoids_clustering/f6f6ed93c384f43d321f3e2915a18a967d278863/data/hemi
      mirror_path: kmedoids-sets/hemi.csv
      sha256: e3837387e1698b39eee763be264c48a2c63c11453e64aa76675e33bb9fa72e23
      former_sha256: 74a62aeec5b0d4b8df90ddb00a952ecf83c4b51e5e78c26ff6f8c787605349f3
    features: [column1, column2, column3, column4, column5, column6, column7]
  rds-cnt:
    source:
      url: https://raw.githubusercontent.com/YankaiGroup/global_kmedoids_clustering/f6f6ed93c384f43d321f3e2915a18a967d278863/data/rds_cnt
      mirror_path: kmedoids-sets/rds_cnt.csv
      sha256: a810735b9c1474f75ef7d9ea2a9f05f04d5c442f1c93b9b8d1dc5a5e465a20e7
      former_sha256: c779a35a6c76770ebaf0e8750cbbcc807be2ca74de25c4ce576a5c2e29d642b8
    features: [column1, column2, column3, column4]
  htru2:
    source:
      url: https://raw.githubusercontent.com/YankaiGroup/global_kmedoids_clustering/f6f6ed93c384f43d321f3e2915a18a967d278863/data/HTRU2_L
      mirror_path: kmedoids-sets/HTRU2_L.csv
      sha256: b13b4d8929e96ecd196e464c1c8a454c3ac2ffa631015f6388957531a9923f59
      former_sha256: b2b388ceaa9718d00f6feba97bfe7096ee61996526cee2bea94e9dd034e9cbbe
    features: [column1, column2, column3, column4, column5, column6, column7, column8]
  urban-gb:
    source:
      url: https://raw.githubusercontent.com/YankaiGroup/global_kmedoids_clustering/f6f6ed93c384f43d321f3e2915a18a967d278863/data/urbanGB_L_10
      mirror_path: kmedoids-sets/urbanGB_L_10.csv
      sha256: 26850dc45a67a7941f8bd9fed50d9585fc9d1b8e4039d474457f59ad30cdb143
      former_sha256: 7b6996c85faf0dc5e806579d59422aec7fd86b3c703244a37e1f7b2f5396a1bf
    features: [column1, column2]
