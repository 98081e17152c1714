# Only used with --software-deployment-method conda. Jobs then import drainfit from the checkout.
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - defusedxml
  - filelock
  - jinja2
  - matplotlib-base>=3.9
  - numba>=0.61
  - numpy>=2.0
  - pandas>=2.2
  - pyarrow>=17
  - pydantic>=2.8,<3
  - python-calamine
  - pyyaml
  - scikit-fem>=10
  - scipy>=1.15
  - statsmodels>=0.14.4
  - tzlocal>=5
  - xlsxwriter
