# Run "conda env create" from this folder.
name: pwc_tda
channels: [conda-forge]
dependencies:
  - python=3.11  # The newest Python may have no wheels for the pinned versions.
  - pip
  - pip:
      - -c constraints.txt
      - -e .[test]
