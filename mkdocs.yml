site_name: algcf
site_description: Algebraic compute-and-forward
theme: readthedocs
nav:
  - index.md
  - tutorial.md
  - conventions.md
  - rings.md
  - orders.md
  - matrices.md
  - extending.md
  - lattices.md
  - methods.md
  - verification.md
  - certificates.md
  - theorem.md
  - errata.md
  - simulation.md
  - figures.md
  - figures/claims.md
  - receivers.md
  - files.md
  - limits.md
  - performance.md
  - migrating.md
  - architecture.md
  - api.md
validation:
  anchors: warn
  omitted_files: warn
markdown_extensions:
  - pymdownx.superfences
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            filters: ["!^_"]
            heading_level: 3
            members_order: source
            merge_init_into_class: true
            show_if_no_docstring: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
            docstring_options:
              warn_missing_types: false
