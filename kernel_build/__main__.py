"""Builds the library of kernels."""

from kernel_build.library import build

if __name__ == "__main__":
    build()
