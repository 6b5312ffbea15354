"""How well the counter does: named kinds of simulated record, the scoreboard and the calibration."""
