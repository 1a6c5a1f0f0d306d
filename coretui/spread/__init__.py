"""The SIR model of an epidemic, and the methods that choose its seeds: the first infected nodes."""
