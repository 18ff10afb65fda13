# The tools come from the `lint` extra, so these are the versions that CI runs.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: uv run --extra test --extra lint ruff check --fix --force-exclude
        language: system
        types_or: [python, pyi, jupyter]
      - id: ruff-format
        name: ruff format
        entry: uv run --extra test --extra lint ruff format --force-exclude
        language: system
        types_or: [python, pyi, jupyter]
      - id: mypy
        name: mypy
        entry: uv run --extra test --extra lint mypy
        language: system
        files: ^(core|app)/
        pass_filenames: false
      - id: layers
        name: layers
        entry: uv run --extra test --extra lint lint-imports
        language: system
        files: ^(core|app)/
        pass_filenames: false
