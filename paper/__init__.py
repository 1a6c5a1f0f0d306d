"""Runs the experiments of *Quantifying Node-based Core Resilience* on any folder of graphs."""
