# For conda and Binder.
name: fishlab
channels:
  - conda-forge
dependencies:
  # Binder reads only this form, and otherwise starts from its own default.
  - python=3.11
  - pip
  - pip:
      - .
