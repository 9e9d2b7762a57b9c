"""The tuned numbers of the solver for the sums. None affects what a bound or an answer means.

Work is counted in units of about a nanosecond on one core, so that it does not depend on the clock.
docs/performance.md says which problems these were tuned on.
"""

# The plan.

# Bytes of lists that are stored for all candidates, and again for a working set.
LIST_BYTES = 2**29
# Bytes of near pairs that are stored one by one where tiles do not fit, and the share of those that
# the first pass may fill. The rest is for the clients whose lists turn out too short.
PACKED_BYTES, FIRST_LAYER_SHARE = 3 * 2**29, 0.7
# To make them fit, lists keep no less than this share of their pairs. Fewer would need more passes.
LEAST_KEPT = 0.4
# Work to put one such pair back into a tile.
UNPACK_WORK = 3
# Work to read a tile of a list, to store one and perhaps widen it later, and to sum one dimension
# of one pair.
READ_WORK, STORE_WORK, AXIS_WORK = 3, 50, 0.03
# Work to write a tile of lists that hold every pair. Those are never widened, which spares so many
# passes over near pairs.
WRITE_WORK, WIDENING = 30, 1.0
# Work for a call from Python, and the least that repays starting threads.
CALL_WORK = 5e5
# Passes that a solve is expected to make. More favour storing the lists.
PASSES = 12
# Work of a long pass. The search leaves such passes until after the proof, and the first bound is
# then summed in parts, so that the clock cannot take all of it.
LONG_PASS = 1e9
MOST_PARTS = 32
# A pass is begun only if this many times its expected seconds are left, and storing lists is given
# up unless twice as many are.
CAUTION = 1.2
# The largest share of a time limit that is kept for one pass.
PASS_SHARE = 0.7
# Facilities in the smallest cell, and the fewest in doubt for which any cell is bounded.
# A cell's bound costs as much as scoring about five of them.
SMALLEST_CELL, FEWEST_IN_CELL = 32, 8
# Cells across a cluster, along each axis, at the least; and the share of the work that each level
# of cells leaves.
CELLS_ACROSS, LEFT_BY_CELLS = 2.4, 0.5

# Working sets and samples.

# Facilities for each centre, and in all at least. More mislead less and slow every step.
ROWS_PER_CENTER, FEWEST_ROWS = 16, 192
# Clients for each centre in the smallest sample. Each further sample is THINNING times as large.
SAMPLE_PER_CENTER, THINNING = 64, 8
# The share of the gap that is aimed for on a sample. The rest is for what the sample gets wrong.
SAMPLE_GAP = 0.7

# The search.

# The share of a time limit that it may take.
SEARCH_SHARE = 0.25
# A client's list ends this many of its shares of the dearest cluster's cost above what it pays.
# Longer lists mislead the search less often, and are read more slowly.
REACH = 4
# The search makes way for the bound once a round saves less than this share of the cost.
SMALL_SAVING = 3e-4
# Work for confirming a local optimum after the proof: so much, and this share of all before it.
CONFIRM_WORK, CONFIRM_SHARE = 4e9, 0.5
# Sweeps of a short annealing, and its first and last temperature as shares of a seat's value.
SWEEPS, HOT, COLD = 20, 0.04, 0.004
# The first temperature of the hottest annealing, as a share of the loss from closing a centre.
HOTTEST = 0.25
# Factors for the penalty of a broken quota and of any other, applied this often in a sweep.
PENALTY_RISE, PENALTY_FALL, PENALTY_UPDATES = 1.05, 0.985, 16

# A radius that misled the search grows at most by this factor, and by this share of a seat's value.
# Faster growth makes walls of the penalties for unreached clients; slower takes more descents.
RADIUS_RISE, RADIUS_STEP = 4, 1 / 16
# Under a social cost, what the groups' mean counts beside the largest: while annealing and in the
# first descent, then in the last. More frees seats sooner, and cares less for the dearest group.
MEAN_WEIGHTS = 0.2, 0.001
# The most sweeps of such a descent. It seldom takes ten.
LONGEST_DESCENT = 64

# The ascent.

# PDHG steps in a round, after which it prices and restarts.
STEPS = 40
# How far a multiplier may rise in a round, in units of its step scale.
TRUST = 0.45
# Factors for the step scale of a multiplier that went half as far, and for that of any other.
SCALE_RISE, SCALE_FALL = 2.0, 0.9
# The step scale of a multiplier past its client's limit, as a share of that excess.
EXCESS_SCALE = 1.0
# The logarithm of a group's weight moves by its rate times that of its excess cost: the first rate,
# the least and the highest, and the longest moves down and up in a round. Longer ones overshoot.
FIRST_GROUP_RATE, GROUP_RATES, GROUP_STEPS = 0.6, (0.01, 50.0), (-0.3, 0.5)
# Factors for the rate of a group whose excess keeps its sign, and for that of any other.
GROUP_RATE_RISE, GROUP_RATE_FALL = 1.1, 0.4
# The weights that all groups keep between them, as a share of the gap. That much bound is lost.
KEPT_GROUP_WEIGHT = 0.05
# The ascent begins anew once the cost is below this share of what it began from.
RESTART = 0.9
# The least step scale of a quota's multiplier, as a share of the price of a seat, and how far it
# may move in a round, in units of that scale. Unchecked, it swings whole groups in and out.
PRICE_SCALE, PRICE_TRUST = 0.6, 0.7
# The ratio of primal to dual step sizes. Balancing it from the movements, as PDLP does, was no
# better: shares flow freely between facilities that are nearly alike, and drive it too high.
PRIMAL_WEIGHT = 2.5
# The same below the root, where the shares have far to go and the multipliers have not.
CHILD_WEIGHT = 10.0
# The ascent has converged once the fractional solution's cost and the bound are closer than this
# share of what the bound still lacks.
CONVERGED = 0.2
# Rounds without a better bound after which a node is split all the same.
PATIENCE = 12

# Primal heuristics.

# Their share of the work at the root: while the bound may yet meet the gap, and once it cannot.
ROOT_SHARES = 0.26, 0.55
# Their largest share beside a bound that stands still, and their least beside a faster one.
MOST_HEURISTIC_SHARE, LEAST_HEURISTIC_SHARE = 0.75, 0.2
# Beside a bound that is about to close the gap, so many more parts of the work go to branching.
HEURISTIC_DECLINE = 5
# Once the gap is met, a last annealing gets this share of all work so far.
POLISH_SHARE = 0.08
# The share of what the bound lacks that they are hoped to gain. More keeps them going for longer.
HOPED_GAIN = 0.05
# Rounds of the first dive, and its first and last reward as shares of the price of a seat.
# A slower rise gives better answers.
DIVE_ROUNDS, DIVE_REWARDS = 10, (0.008, 0.25)
# Below this gap, integer programs on the fractional solution's support find more than annealing.
CORE_GAP = 0.002
# The most variables and nodes of such a program. HiGHS's time rises steeply with both.
CORE_VARIABLES, CORE_NODES = 4000, 20
# Centres in one piece of a program that is too large.
CORE_CENTERS = 24

# Branching.

# The gap to prove, and the work after which branching stops, unless a gap is asked for.
DEFAULT_GAP, DEFAULT_WORK = 0.01, 3e10
# A node is split on single facilities if all seats but one can be filled in at most so many ways.
# More would make large trees where a region or two would do.
FEW_WAYS = 2000
# Splits that strong branching tries. More make a smaller tree of dearer nodes.
STRONG_SPLITS = 4
# Fractional facilities around which balls are compared. A ball has at most three times as many.
BALLS = 24
# Clients whose slack shows where the gap lies. Facilities with at least this share of the most that
# any of them is to blame for are equally worth a split.
BLAMED_CLIENTS, FULL_BLAME = 288, 1 / 3
# A number of seats that is this near to a whole one is not worth branching on.
LEAST_FRACTION = 0.1
# Nearer than this share of the usual distance, another facility can stand in for one.
STAND_IN = 0.15
