# The checks of `make lint`. They use the tools in .venv, so that both always agree.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: .venv/bin/ruff check --fix --force-exclude
        language: system
        types: [python]
      - id: ruff-format
        name: ruff format
        entry: .venv/bin/ruff format --force-exclude
        language: system
        types: [python]
      - id: mypy
        name: mypy
        entry: .venv/bin/mypy
        language: system
        files: ^coretui/.*\.py$
        pass_filenames: false
      - id: mypy-paper
        name: mypy on the paper's experiments and the build
        entry: .venv/bin/mypy --package paper --package kernel_build
        language: system
        files: ^(paper|kernel_build)/.*\.py$
        pass_filenames: false
