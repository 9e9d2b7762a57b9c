$schema: https://json-schema.org/draft/2020-12/schema
description: A file of config/hardware/, which says what each run gets.
type: object
additionalProperties: false
required: [threads, memory_mb]
properties:
  threads: {type: integer, minimum: 1}
  memory_mb: {type: integer, minimum: 1}
