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
