# conda env create --file environment.yml
name: cdlib-local
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.9.13
  - charset-normalizer>=3.3
  - click>=8.2
  - cloudpickle>=3.0
  - defusedxml>=0.7
  - highspy>=1.8
  - python-igraph>=1.0
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - networkx>=3.3
  - numba>=0.61
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2.2
  - papermill>=2.6
  - pooch>=1.8
  - scipy>=1.15.1
  - tqdm>=4.66
  - pip
  - pip:
      - moocore>=0.1.6
      - --editable .
