site_name: lclrp
site_description: Low-carbon location-routing in Python

# The built site is read from disk and fetches nothing: plain .html links, and the system's fonts.
use_directory_urls: false
theme:
  name: material
  font: false
  features:
    - navigation.sections
    - navigation.footer

nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - Your problem:
      - The problem: problem.md
      - Time and other limits: limits.md
      - A driver's day: day.md
      - Spreadsheets: spreadsheets.md
      - Units: units.md
      - File formats: formats.md
  - Running lclrp:
      - The app: app.md
      - Commands: commands.md
      - Roads: roads.md
      - Designing for many days: design.md
      - Reading the decision: decision.md
      - A target for CO2: carbon.md
      - Reports: reports.md
      - Python guide: api.md
      - Python reference: reference.md
      - Studies: studies.md
      - Rules of your own: own-rules.md
  - Methods:
      - The search: search.md
      - Exact methods: exact.md
      - Proofs that can be checked: proofs.md
      - The three-index model: three-index.md
      - Branch-and-price: branch-and-price.md
      - The extensive form: extensive-form.md
  - Results:
      - Benchmarks: benchmarks.md
      - The paper's experiments: experiments.md
  - Development:
      - Architecture: architecture.md
      - Extending: extending.md
      - Testing: testing.md

exclude_docs: |
  *.py
  __pycache__/

# `mkdocs build --strict` fails on any warning.
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [., instances, verify]
          options:
            docstring_style: google
            docstring_section_style: list
            preload_modules: [lclrp_instances, lclrp_runtime, lclrp_verify]
            extensions: [docs/derived.py]
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_bases: false
            show_source: false
            separate_signature: true
            members_order: source
            filters: ["!^_"]
