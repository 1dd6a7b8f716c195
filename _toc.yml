format: jb-book
root: book/index
parts:
  - caption: "Part I: The paper"
    chapters:
      - file: book/setup
      - file: book/regimes
      - file: book/susceptibilities
      - file: book/spectra
      - file: book/nonlinear
      - file: book/cavity
      - file: book/checking
      - file: book/errata
  - caption: "Part II: Beyond the paper"
    chapters:
      - file: book/tuned_ridge
      - file: book/small_samples
      - file: book/conventions
      - file: book/own_data
  - caption: Reference
    chapters:
      - file: book/paper_map
      - file: book/formulas
      - file: book/api
      - file: book/large_runs
      - file: book/performance
