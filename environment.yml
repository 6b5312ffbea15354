# From this folder: conda env create, and then conda activate pwc_tda.
# It holds what the book and nbval need. The tests' own tools come with: pip install -e ".[test]"
name: pwc_tda
channels: [conda-forge, nodefaults]
dependencies:
  - python>=3.11,<3.14
  # The book, and the checks on it.
  - jupyter-book>=1.0.4,<2
  - numpy>=2.0
  - scipy>=1.15.3
  - matplotlib>=3.9
  - ipywidgets>=8
  - papermill
  - nbval
  - ipykernel
  - jupyterlab
  - pytest-xdist
  # What single chapters use.
  - hmmlearn
  - pooch
  - pywavelets
  - scikit-image
  - sympy
  - tqdm
  # File formats.
  - h5py>=3.11
  - pandas>=2.2.2
  - pysoundfile>=0.12
  - python-calamine>=0.4
  - pip
  - pip:
      # conda-forge lacks these, or has only an older version.
      - jupyterlab-myst>=2.7
      - npTDMS>=1.10
      - pyuff>=2.5.3
      - sphinx-mathjax-offline
      - sphinx-proof
      - -e .
