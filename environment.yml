# For conda and Binder: conda env create --file environment.yml
name: eigenmatrix-lite
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - numpy>=1.26
  - scipy>=1.15
  - jupyterlab>=4.2
  - jupytext>=1.16
  - ipywidgets>=8.1
  - matplotlib>=3.8
  - pip
  - pip:
      - --editable .
