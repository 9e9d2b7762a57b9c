# The setting of Nguyen, Nguyen and Jones (2022), on their own files. k is 5% of the n rows, rounded
# up. A group of m rows has from ⌈(1 − ε) k m / n⌉ to ⌈(1 + ε) k m / n⌉ seats. They take ε from 0.1
# to 0.4. On their synthetic data even 0.1 hardly binds, as centres chosen without quotas miss it
# by at most 30 of 5,000 seats, so we take 0.01 there.
format_version: 1
credit: >-
  H. L. Nguyen, T. Nguyen, M. Jones: Fair Range k-center, 2022. From thydnguyen/rangeFairKcenter,
  which states no licence. Its real data come from ProPublica's COMPAS, and UCI's Adult and Bank
  Marketing.
source: {format: npz}
ignore: [y]
scale: none
members:
  range-compas:  # ε = 0.1
    source:
      url: https://raw.githubusercontent.com/thydnguyen/rangeFairKcenter/73e64ea85ce60612c0b7e65c6bfcde9162f12e7d/dataset/real/compas.npz
      mirror_path: range-center/dataset/real/compas.npz
      sha256: c0fbed51a18668bc05dadccec8a2329bb2c0ef9e2104f3c96eddba3ae67508a0
    k: 309
    groups:
      - {where: y=0, at_least: 152, at_most: 186}
      - {where: y=1, at_least: 127, at_most: 155}
  range-adult:  # ε = 0.1
    source:
      url: https://raw.githubusercontent.com/thydnguyen/rangeFairKcenter/73e64ea85ce60612c0b7e65c6bfcde9162f12e7d/dataset/real/genderAdult.npz
      mirror_path: range-center/dataset/real/genderAdult.npz
      sha256: 71a6aa4b4638434f542348f0f6aa5921e4f9081f3ec7d1e5adab5ca46f1dcbdf
    k: 1629
    groups:
      - {where: y=0, at_least: 485, at_most: 593}
      - {where: y=1, at_least: 982, at_most: 1200}
  range-bank:  # ε = 0.1
    source:
      url: https://raw.githubusercontent.com/thydnguyen/rangeFairKcenter/73e64ea85ce60612c0b7e65c6bfcde9162f12e7d/dataset/real/bank.npz
      mirror_path: range-center/dataset/real/bank.npz
      sha256: c7ae75d9679a4d3befe29cf9e596adcc798fdfdd4824dced08c3b0e44b5dacab
    k: 2168
    groups:
      - {where: y=0, at_least: 1725, at_most: 2108}
      - {where: y=1, at_least: 227, at_most: 278}
  range-blobs-2:  # ε = 0.01
    source:
      url: https://raw.githubusercontent.com/thydnguyen/rangeFairKcenter/73e64ea85ce60612c0b7e65c6bfcde9162f12e7d/dataset/synthetic/groupSize2.npz
      mirror_path: range-center/dataset/synthetic/groupSize2.npz
      sha256: 79682ac5630df77b93bb195858418d90bf52d8a73466eeaaa03e19066520349f
    k: 5000
    groups:
      - {where: y=0, at_least: 2682, at_most: 2736}
      - {where: y=1, at_least: 2269, at_most: 2315}
  range-blobs-4:  # ε = 0.01
    source:
      url: https://raw.githubusercontent.com/thydnguyen/rangeFairKcenter/73e64ea85ce60612c0b7e65c6bfcde9162f12e7d/dataset/synthetic/groupSize4.npz
      mirror_path: range-center/dataset/synthetic/groupSize4.npz
      sha256: ae2ea068fbcca971d1471ec82b736ac5a2395ef9d9c39e5604bd35e19969dce8
    k: 5000
    groups:
      - {where: y=0, at_least: 2111, at_most: 2154}
      - {where: y=1, at_least: 452, at_most: 461}
      - {where: y=2, at_least: 1215, at_most: 1240}
      - {where: y=3, at_least: 1174, at_most: 1198}
  range-blobs-8:  # ε = 0.01
    source:
      url: https://raw.githubusercontent.com/thydnguyen/rangeFairKcenter/73e64ea85ce60612c0b7e65c6bfcde9162f12e7d/dataset/synthetic/groupSize8.npz
      mirror_path: range-center/dataset/synthetic/groupSize8.npz
      sha256: 92e13fe8eef9145dd27d8c2eda54213bb50a34ec608c1904b637c8fa6a38dac1
    k: 5000
    groups:
      - {where: y=0, at_least: 1276, at_most: 1302}
      - {where: y=1, at_least: 104, at_most: 106}
      - {where: y=2, at_least: 431, at_most: 440}
      - {where: y=3, at_least: 157, at_most: 160}
      - {where: y=4, at_least: 285, at_most: 290}
      - {where: y=5, at_least: 641, at_most: 654}
      - {where: y=6, at_least: 616, at_most: 629}
      - {where: y=7, at_least: 1444, at_most: 1473}
