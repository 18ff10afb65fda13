site_name: hvpade
exclude_docs: "*.py"
theme:
  name: material
  font: false
markdown_extensions:
  - pymdownx.superfences
  - toc:
      toc_depth: 3
validation:
  omitted_files: warn
  anchors: warn
nav:
  - index.md
  - Using it: [installing.md, choosing.md, dashboard.md, api.md, command-line.md, serving.md]
  - Files: [formats.md, measured.md, exports.md]
  - The physics: [method.md, forms.md, bounds.md, observables.md, coverage.md, paper.md]
  - The code: [reference.md, performance.md, architecture.md]
