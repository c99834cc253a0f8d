"""The files of three older programs: Dyna-METRIC, Lewis's model and MAINTAIN."""
