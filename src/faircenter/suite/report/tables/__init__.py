"""The tables: one model, one file for each table, and the formats they are written in."""
