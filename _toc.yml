format: jb-book
root: book/index
parts:
  - caption: Chapters
    numbered: 1
    chapters:
      - file: notebooks/01_introduction
      - file: notebooks/02_models
      - file: notebooks/03_extended_nasch
      - file: notebooks/04_analytical_headways
      - file: notebooks/05_kinetics
      - file: notebooks/06_conclusions
      - file: notebooks/07_beyond_the_paper
  - caption: Manual
    chapters:
      - file: book/notation
      - file: book/using
      - file: book/figures
      - file: book/reproducibility
      - file: book/performance
      - file: book/code
      - file: book/api
      - file: book/bibliography
