"""The counter's internals. A module imports only from those listed above it.

====== ===================================================================================
height ``survey``, ``levels``, ``changes``, ``rainflow``, ``swings``: samples to level changes
time   ``scale``, ``split``, ``bursts``: level changes to pulses
judge  ``rhythm``, ``readings``, ``judge``: which reading of the record to believe
wheel  ``gaps``, ``marks``, ``tracking``, ``wheel``, ``motion``: pulses to angle and speed
doubts ``doubts``: what to tell the user
====== ===================================================================================
"""
