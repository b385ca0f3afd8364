"""The commands on the FX book and on its close-out cases."""
