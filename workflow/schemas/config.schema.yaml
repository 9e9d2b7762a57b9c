$schema: https://json-schema.org/draft/2020-12/schema
description: The config laid over its preset. config/README.md explains the keys.
type: object
additionalProperties: false
required: [preset, hardware, timeout, datasets, experiments]
properties:
  preset: {type: string}
  hardware: {$ref: "#/$defs/names", minItems: 1}
  timeout: {type: number, exclusiveMinimum: 0}
  datasets: {$ref: "#/$defs/names"}
  mirror: {type: string}
  algorithms: {$ref: "#/$defs/names", minItems: 1}
  add_algorithms: {$ref: "#/$defs/names"}
  enter:
    title: one algorithm, as module:function, a variant's name or a program's command in quotes
    type: string
  variants:
    type: object
    propertyNames: {type: string}
    additionalProperties: {$ref: "#/$defs/variant"}
  include_runs: {$ref: "#/$defs/names"}
  protocol: {enum: [shortened, full]}
  retry: {type: boolean}
  remeasure: {type: boolean}
  walltime: {type: integer, minimum: 1}
  experiments:
    type: object
    additionalProperties: {$ref: "#/$defs/sweep"}
    properties:
      # The paper's experiments. All but figure2 take one `objective`, which is median by default.
      # Three are not targets: `table3` runs optima, and `report` runs swaps and exact.
      #
      # The feasibility methods; `lp` takes the option `attempts`. It has `instances` for each point,
      # and `panels`, a grid for each of n, k and t. `tight` and `worst_case` add those families.
      figure2: {$ref: "#/$defs/figure2"}
      # Clustering of synthetic instances, with `instances` and `panels`.
      figure3: {$ref: "#/$defs/figure"}
      figure4: {$ref: "#/$defs/figure"}
      figure5: {$ref: "#/$defs/figure"}
      # The real datasets. Its `datasets` narrows the top-level list, as in the next four.
      table2: {$ref: "#/$defs/on_datasets"}
      # Table 2's datasets under a second `quota_rule`.
      table4: {$ref: "#/$defs/on_datasets"}
      # The proofs for Table 3. It follows the objective, datasets and quota_rule of table2.
      optima: {$ref: "#/$defs/on_datasets"}
      # FPT without the beam, and two swaps against one.
      beam: {$ref: "#/$defs/on_datasets"}
      swaps: {$ref: "#/$defs/on_datasets"}
      # The exact solvers, with `instances` and one `grid` of n, t and k.
      exact: {$ref: "#/$defs/on_one_grid"}

$defs:
  names: &names {type: array, items: {type: string}}
  count: &count {type: integer, minimum: 1}
  variant:
    type: object
    additionalProperties: false
    properties:
      algorithm: {type: string}
      command:
        title: a list of the program and its arguments, such as [./mine, "{instance}"]
        type: array
        minItems: 1
        items: {title: one word, type: [string, number]}
      options: {type: object}
      grid:
        title: "a list of values for each option, such as {starts: [1, 5]}"
        type: object
        minProperties: 1
        propertyNames: {type: string}
        additionalProperties: {title: "a list of values, such as [1, 5]", type: array, minItems: 1}
      kind: {enum: [fair, bicriteria, free]}
      honours:
        title: a list such as [reach, client_groups]
        type: array
        items: {enum: [reach, client_groups]}
  axis: &axis {type: [integer, array], minimum: 1, items: *count, minItems: 1}
  grid: &grid
    type: object
    additionalProperties: false
    required: [n, t, k]
    properties:
      n: *axis
      t: *axis
      k: *axis
      # Of an experiment or a panel; docs/paper.md describes them. The default is feasible. Among
      # the drawn ones, an integer program checks each `infeasible`.
      family: &family {enum: [feasible, drawn, worst-case]}
      # In the authors' families, drawn and worst-case. It is 3 by default.
      largest_quota:
        title: a whole number from 1, or the words min(t, k)
        type: [integer, string]
        minimum: 1
        pattern: ^min\(t, ?k\)$
  seconds: &seconds {type: number, exclusiveMinimum: 0}
  shortened: &shortened
    title: "a list of rules, such as [{algorithms: [es-plain], timeout: 600}]"
    type: array
    items:
      type: object
      additionalProperties: false
      properties:
        algorithms: *names
        datasets: *names
        except_datasets: *names
        above:
          type: object
          additionalProperties: false
          properties: {n: *count, t: *count, k: *count}
        timeout: *seconds
        instances: *count
        seeds: *count
        skip: {type: boolean}
  experiment:
    properties: &experiment
      algorithms: *names
      except: *names
      options: {type: object, additionalProperties: {type: object}}
      objective: &objective {enum: [median, means, center]}
      seeds: *count
      question: {type: string}
      timeout: *seconds
      shortened: *shortened
      threads: *count
      memory_mb: *count
  figure: &figure
    type: object
    additionalProperties: false
    required: [algorithms, instances, panels]
    properties: &figure_keys
      <<: *experiment
      instances: *count
      family: *family
      panels: &panels
        type: object
        additionalProperties: false
        properties: {n: *grid, k: *grid, t: *grid}
  figure2:
    <<: *figure
    properties:
      <<: *figure_keys
      tight: &further_row
        type: object
        additionalProperties: false
        required: [panels]
        properties:
          algorithms: *names
          instances: *count
          timeout: *seconds
          shortened: *shortened
          panels: *panels
      worst_case: *further_row
  on_one_grid:
    type: object
    additionalProperties: false
    required: [algorithms, instances, grid]
    properties: {<<: *experiment, instances: *count, family: *family, grid: *grid}
  on_datasets:
    type: object
    additionalProperties: false
    required: [algorithms]
    properties: {<<: *experiment, datasets: *names, quota_rule: &quota_rule {enum: [smallest-first, smallest-most]}}
  k: &k
    title: a whole number from 1, a list of such, or the word published
    type: [integer, array, string]
    minimum: 1
    minItems: 1
    items: *count
    pattern: ^published$
  scale: &scale {type: number, minimum: 0, maximum: 1000000}
  metric: &metric {enum: [euclidean, manhattan, cosine, haversine, precomputed]}
  # Each takes a value, a list of values in which null is no demand, or those by dataset.
  distances: &distances
    title: a distance from 0, or a list of such and null
    type: [number, array]
    minimum: 0
    maximum: 1.0e+300
    minItems: 1
    items: {title: a distance from 0 or null, type: [number, "null"], minimum: 0, maximum: 1.0e+300}
  factors: &factors
    title: a number above 0, or a list of such and null
    type: [number, array]
    exclusiveMinimum: 0
    maximum: 1000000
    minItems: 1
    items:
      {title: a number above 0 or null, type: [number, "null"], exclusiveMinimum: 0, maximum: 1000000}
  columns: &columns
    title: a column, or a list of columns, lists of columns and null
    type: [string, array]
    minLength: 1
    minItems: 1
    items: {type: [string, array, "null"], minLength: 1, items: {type: string}}
  sweep:
    type: object
    additionalProperties: false
    required: [algorithms]
    properties:
      <<: *experiment
      algorithms: {<<: *names, minItems: 1}
      datasets: *names
      set: {type: string}
      quota_rule: *quota_rule
      on_request: {type: boolean}
      k: {<<: *k, type: [integer, array, string, object], additionalProperties: *k}
      max_distance: {<<: *distances, type: [number, array, object], additionalProperties: *distances}
      individually_fair: {<<: *factors, type: [number, array, object], additionalProperties: *factors}
      fair_to: {<<: *columns, type: [string, array, object], additionalProperties: *columns}
      quota_scale: {if: {type: array}, then: {minItems: 1, items: *scale}, else: *scale}
      objective: {if: {type: array}, then: {minItems: 1, items: *objective}, else: *objective}
      metric: {if: {type: array}, then: {minItems: 1, items: *metric}, else: *metric}
