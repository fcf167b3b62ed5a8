# For conda and Binder. A test keeps this list in step with pyproject.toml.
name: fishlab
channels:
  - conda-forge
dependencies:
  # Binder reads only this form, and otherwise starts from its own default.
  - python=3.11
  - anywidget>=0.9
  - charset-normalizer>=3.3
  - defusedxml>=0.7
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - nbclient>=0.10
  - nbformat>=5.10
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2.2
  - psutil>=5.9
  - pyyaml>=6
  - scipy>=1.15
  - tqdm>=4.66
  - pip
  - pip:
      - .
