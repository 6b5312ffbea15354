"""The counter's internals, step by step.

Height: `survey`, `levels`, `changes`, `rainflow` and `swings` turn samples into level changes.
Time: `scale`, `split` and `bursts` keep the true ones.
Judge: `rhythm`, `readings`, `judge`, `search` and `rivals` choose among the readings that result.
Wheel: `marks`, `tracking`, `gaps`, `wheel` and `events` turn edges into revolutions.
Motion: `measure` and `motion` give the speed and the angle, and `doubts` the warnings.
"""
