#!/bin/sh
# An outside program for the suite: random centres that meet the quotas. See docs/extending.md.
#
#     examples/draw.sh INSTANCE SEED
cd "$1" || exit 1

# instance.json has one key on each line. This keeps the digits and spaces of a value.
numbers() { sed -n "s/^  \"$1\": //p" instance.json | tr -cd '0-9 '; }

awk -F, -v seed="$2" -v n="$(numbers facilities)" -v k="$(numbers k)" \
    -v at_least="$(numbers at_least)" -v at_most="$(numbers at_most)" '
function meets_quotas(    group, row, seats) {
    for (group = 1; group <= t; group++) {
        seats = 0
        for (row in chosen) seats += member[row, group]
        if (seats < fewest[group] || (group in most && seats > most[group])) return 0
    }
    return 1
}
BEGIN {
    t = split(at_least, fewest, " "); split(at_most, most, " "); srand(seed)
    for (row = 0; t && (getline < "groups.csv") > 0; row++)
        for (group = 1; group <= t; group++) member[row, group] = $group
    for (draw = 0; draw < 100000; draw++) {
        split("", chosen); line = ""
        for (size = 0; size < k; )
            if (!((row = int(rand() * n) % n) in chosen)) { chosen[row]; size++; line = line " " row }
        if (meets_quotas()) { print line; exit }
    }
}'
