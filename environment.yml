# conda env create -f environment.yml && conda activate hvpade && hvpade
name: hvpade
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  - anywidget>=0.11,<0.12
  - charset-normalizer>=3.4
  - click>=8.2
  - cloudpickle>=3.0
  - filelock>=3.13
  - ipykernel>=7.4,<8
  - ipywidgets>=8.1.9,<9
  - jupyter_client>=8.10,<9
  - jupyter_core>=5.7
  - jupyter_server>=2.21,<3
  - jupyterlab>=4.7,<5
  - jupyterlab_server>=2.25,<3
  - lazy-loader>=0.4
  - llvmlite>=0.42
  - matplotlib-base>=3.9
  - mpmath>=1.3
  - numba>=0.68
  - numpy>=2.0
  - openpyxl>=3.1
  - plotly>=7.2,<8
  - psutil>=6.0
  - pyyaml>=6.0
  - pyzmq>=25
  - scipy>=1.15
  - tornado>=6.4
  - tqdm>=4.66
  - traitlets>=5.13
  - voila>=0.5.13,<0.6
  - pip
  - pip:
      - --editable .
