# Every key of a dataset file. docs/datasets.md has examples, and explains the common keys.
$schema: https://json-schema.org/draft/2020-12/schema
title: A faircenter dataset file
type: object
additionalProperties: false
if: {required: [random_shape]}
else: {required: [k]}
$defs:
  text: {type: string, minLength: 1}
  texts: {type: array, items: {$ref: "#/$defs/text"}}
  url: {type: string, pattern: "^https?://[^/ ]", description: an http or https URL}
  checksum: {type: string, pattern: "^[0-9a-fA-F]{64}$", description: 64 hexadecimal digits}
  count: {type: integer, minimum: 1}
  seats:
    type: [integer, string]
    minimum: 0
    maximum: 1000000
    pattern: "% *$"
    description: a whole number or a share such as 40%
  results:
    type: array
    items:
      type: object
      additionalProperties: false
      required: [cost]
      properties:
        k: {$ref: "#/$defs/count"}  # by default the dataset's
        cost: {type: number, minimum: 0}
        seconds: {type: number, minimum: 0}
        proved: {type: boolean}  # to be optimal; false by default
        bound: {type: number, minimum: 0}  # a lower bound
properties:
  format_version: {const: 1}
  credit: {type: string}
  source:
    type: object
    additionalProperties: false
    dependentRequired:
      fallback_url: [url]
      member: [url]
      former_sha256: [sha256]
    properties:
      path: {$ref: "#/$defs/text"}
      url: {$ref: "#/$defs/url"}
      # The demo's dataset, which comes with scikit-learn.
      sklearn: {enum: [diabetes]}
      # Tried if `url` fails. It may serve the table itself, or any archive of `member`.
      fallback_url: {$ref: "#/$defs/url"}
      # The names that lead to the table in a zip: [bank.zip, bank.csv] is a zip inside the zip.
      member: {$ref: "#/$defs/texts"}
      # The file's place in a mirror and in the cache. It may stand without a `url`.
      mirror_path: {$ref: "#/$defs/text"}
      # Of the table, not of its archive. Without it, a damaged download can go unnoticed.
      # In a text, LF or CRLF and blank lines at the end make no difference.
      sha256: {$ref: "#/$defs/checksum"}
      # Of an earlier copy with the same content, such as one with other spacing. Both are
      # accepted, and old records stay valid. Remove it when the content changes.
      former_sha256: {$ref: "#/$defs/checksum"}
      # Only `table`, the default, and `npz` have groups. A matrix has at most 15,000 rows.
      #   npz: NumPy arrays `x` and `y`, the points and a label for each; gives a table with the
      #     columns x1, x2, ... and y
      #   orlib: `n m p`, then m undirected edges `i j cost`; gives the matrix of shortest paths
      #   tsplib: a NODE_COORD_SECTION of type EUC_2D, CEIL_2D or EUC_3D; gives the coordinates,
      #     whose distances are not rounded as those types would have it
      #   birch: n and d, then a point on each line
      #   kochetov: `n p` in line 3, and `facility client cost` from line 5, counted from 1
      format: {enum: [table, npz, orlib, tsplib, birch, kochetov]}
  generate:
    type: object
    additionalProperties: false
    required: [kind, n, d]
    properties:
      # uniform: in the unit cube
      # clusters: Gaussians of deviation 1, with means uniform from -10 to 10
      # embeddings: unit vectors, from overlapping clusters in 64 directions and noise
      # heavy-tails: Student's t with 2.5 degrees of freedom
      # nested: clusters of clusters, three levels deep
      # roads: thin lines between hubs
      # ratings: whole numbers from 1 to 5, with many equal distances
      kind: {enum: [uniform, clusters, embeddings, heavy-tails, nested, roads, ratings]}
      # Points and dimensions, for up to 100 million numbers.
      n: {$ref: "#/$defs/count"}
      d: {$ref: "#/$defs/count"}
      # 0 by default. A sweep's seeds do not change the dataset.
      seed: {type: integer, minimum: 0, maximum: 4294967295}
      clusters: {$ref: "#/$defs/count"}  # 10 by default
      # Quotas as for a citizens' assembly: [2, 4] is one attribute with two values and one with
      # four. Each value is a group with a range one seat wide, and all can be met at this k.
      attributes: {type: array, items: {type: integer, minimum: 2, maximum: 100}}
  # Draws a whole dataset, of 1,000 to 200,000 points and with k from 3 to 500.
  random_shape: {type: integer, minimum: 0, maximum: 4294967295}
  # As the flags of `faircenter select`.
  read:
    type: object
    additionalProperties: false
    properties:
      encoding: {$ref: "#/$defs/text"}
      separator: {$ref: "#/$defs/text"}
      sheet: {$ref: "#/$defs/text"}
      header_row: {type: integer, minimum: 0}
      # Names for a table without a header, or in place of those in `header_row`.
      columns: {$ref: "#/$defs/texts"}
      decimal: {enum: [".", ","]}
      dates: {enum: [day-first, month-first]}
      missing: {$ref: "#/$defs/texts"}
      categories: {$ref: "#/$defs/texts"}
      skip_rows: {type: array, items: {$ref: "#/$defs/count"}}
      order: {$ref: "#/$defs/texts"}
  # Keep only so many rows from the top. Features are scaled after the cut.
  first_rows: {$ref: "#/$defs/count"}
  # `standard`, the default, is that of the command line. `paper` keeps even identifiers.
  preparation: {enum: [standard, paper]}
  features: {$ref: "#/$defs/texts"}
  ignore: {$ref: "#/$defs/texts"}
  scale: {enum: [standard, none]}
  weights: {$ref: "#/$defs/text"}
  # A record's `n` and `centers` then count only these rows.
  candidates: {$ref: "#/$defs/text"}
  metric: {$ref: "#/$defs/text"}
  # For `tsplib`: the matrix of distances, rounded down, in place of the coordinates.
  distances: {enum: [rounded-down]}
  k: {$ref: "#/$defs/count"}
  # A path that starts at the dataset file.
  quotas: {$ref: "#/$defs/text"}
  # For up to 2,000 shared values.
  one_per: {$ref: "#/$defs/texts"}
  # Groups whose rows are all chosen, at any k.
  keep: {$ref: "#/$defs/texts"}
  # So many rows from the top are centres already. They count towards k, but for no group.
  given_rows: {$ref: "#/$defs/count"}
  # Fairness to the clients, which a sweep can override. The distance is between prepared rows.
  max_distance: {type: number, minimum: 0, maximum: 1.0e+300}
  individually_fair: {type: number, exclusiveMinimum: 0, maximum: 1000000}
  fair_to:
    type: [string, array]
    minLength: 1
    items: {$ref: "#/$defs/text"}
    description: a column or a list of columns
  groups:
    type: array
    items:
      type: object
      additionalProperties: false
      properties:
        where: {$ref: "#/$defs/text"}
        fraction: {type: number, minimum: 0.000001, maximum: 0.999999}
        name: {$ref: "#/$defs/text"}
        at_least: {$ref: "#/$defs/seats"}
        at_most: {$ref: "#/$defs/seats"}
  # Others' results, by objective. They hold for the dataset's own metric and quotas.
  published:
    type: object
    additionalProperties: false
    properties:
      median: {$ref: "#/$defs/results"}
      means: {$ref: "#/$defs/results"}
      center: {$ref: "#/$defs/results"}
