"""Every tolerance of measuring, with its reason. The standards' own constants are not here.

Each is a share of something that the record itself shows, so none depends on units. For each,
tests/measure/test_tolerances.py names a test that fails when it is far off.
"""

# Noise

NOISE_BAND = 5.0
"""Standard deviations. Noise passes this once in a million readings; a larger change is real."""
MOST_NOISE = 0.08
"""Of a channel's range. No instrument is noisier, so a larger zigzag is the test's own cycles."""
RARE_ZIGZAG = 0.01
"""Of the steps. Noise makes more zigzags than this, and fewer are wrong readings or tips."""
FINE_STEP = 0.02
"""Of a channel's range. Over so short a stretch, a curve is as good as straight."""
SHORT = 0.05
"""Of a curve's length: a stretch that is short beside its knee, and long beside any filter."""
FINEST = 0.0005
"""Of a gauge's travel: the accuracy of a good transducer. No smaller movement is resolved."""
SMOOTHED = 9
"""Readings in a running median, which cuts noise to less than half and keeps corners."""

# Loads, as shares of the largest

UNLOADED = 0.02
"""A smaller load, or change of load, is within what a rig's friction and drift give."""
SEATING = 0.1
"""Below this a specimen is still bedding in. EN 12512 starts its first line here."""
LOADED = 0.3
"""More than clamping or a zero offset explains: such a load is carried by the specimen."""

# Wrong readings

WRONG = 0.03
"""Of a channel's range. A reading nearer to its neighbours than this changes no design."""
IN_LINE = 1.5
"""A sound reading may go this many times as far as the step before it leads one to expect."""
STANDS_OUT = 2.0
"""A wrong reading lies this many times as far out as any other, and a jump is so much longer."""
LONGEST_SPIKE = 5
"""Readings. A logger's glitch is shorter, and anything longer may be the specimen's doing."""
SOON = 4
"""Readings on each side. A slower wave cannot be mistaken for one wrong reading."""
MOST_WRONG = 0.125
"""Of the readings. A record with more contradictions than this is rough, and not mistyped."""
WEIGHTY = 0.01
"""Of the readings. A wrong reading that is this much of its record is named in a warning."""

# Origins

REST = 5
"""Readings at one level that make a rest. Fewer may be the top of a slow wave."""
SAME_LEVEL = 0.1
"""Of an offset: how far a load cell's zero may drift between the rests before and after."""
SOFTENING = 4.0
"""A table's first step may be this many times as stiff as its next, on a well rounded curve."""
STIFFENING = 1.25
"""A slope this many times as steep as the one before it is steeper beyond doubt."""

# Cycles

UNLOADING = 0.4
"""Of the load. Losing less is relaxation in a pause, or a tooth of stick and slip."""
FAR_BACK = 0.25
"""Of the travel. Going back this far is a stroke of the actuator, whatever the load does."""
STEEP_FALL = 3.0
"""Times a loop's secant. A load that falls so steeply as the gauge creeps on is being taken off."""
FEWEST_UNLOADINGS = 3
"""A monotonic test is unloaded once or twice, to bed it in or to measure its stiffness."""
HALF = 0.5
"""Of a load. A specimen that regains less has failed, and cycles below it only bed it in."""
ONE_SIDED = 0.5
"""Of the farther travel. Reversed protocols go about as far each way, and one-sided ones less."""
NEW_STEP = 0.4
"""Of a protocol's last step, which seldom shrinks. A tip that gains less repeats the last one."""
NEW_AMPLITUDE = 0.15
"""Of the amplitude. A gauge on the specimen wanders less than this from repeat to repeat."""
RELOADING = 0.1
"""Of the secant to the last tip. A reloading that has grown flatter is back on the envelope."""
IMPOSSIBLE_DAMPING = 0.05
"""A damping ratio this far below zero is beyond noise: the loop gives energy."""
GAP = 10.0
"""A step this many times as long as any other of its excursion is a gap in the log."""

# The shape of a curve

BREAK = 0.04
"""Of the peak: the least slip or drop, which is about what a Richard curve misses anyway."""
FLAT = 0.25
"""A slip is under this share as steep as the rises before and after it."""
LATE_SLIP = 0.8
"""Of the peak. A higher plateau is yielding or tearing, and not friction."""
LONE_STEP = 0.8
"""Of the deformation: one step that spans more is suspect. A misplaced decimal point gives 0.9."""
FEWEST_TO_JUDGE = 7
"""Readings. With fewer, the others cannot show what one of them should be."""

# Checks

OVERSHOOT = 0.08
"""Of the peak. A smooth curve may cut a corner by this much, and more is no summary of a test."""

# The part of the envelope that is fitted

TAIL = 0.03
"""Of the peak. A smaller fall after it is within what a fitted curve misses anyway."""
EARLY_PEAK = 3.0
"""A load that holds for this many times the deformation at its peak has a plateau to be fitted."""
FOLLOWS = 1.3
"""A curve follows the readings if its RMS error is within this factor of their noise."""
