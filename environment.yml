# conda env create -f environment.yml && conda activate hvpade && hvpade
name: hvpade
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  - anywidget>=0.9.13,<0.12
  - charset-normalizer>=3.3
  - click>=8.2
  - cloudpickle>=3.0
  - filelock>=3.13
  - ipykernel>=6.29,<8
  - ipython>=8.20
  - ipywidgets>=8.1.2,<9
  - jupyter_client>=8.6,<9
  - jupyter_core>=5.7
  - jupyter_server>=2.15,<3
  - jupyterlab>=4.2,<5
  - jupyterlab_server>=2.27.1,<3
  - lazy-loader>=0.4
  - llvmlite>=0.43
  - matplotlib-base>=3.10
  - mpmath>=1.3
  - numba>=0.60
  - numpy>=1.26
  - openpyxl>=3.1
  - plotly>=6.0,<8
  - psutil>=6.0
  - pyyaml>=6.0.1
  - pyzmq>=25.1
  - scipy>=1.15
  - tornado>=6.4
  - tqdm>=4.66
  - traitlets>=5.13
  - voila>=0.5.8,<0.6
  - pip
  - pip:
      - --editable .
