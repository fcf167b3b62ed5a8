# For conda and Binder.
name: fishlab
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - .
