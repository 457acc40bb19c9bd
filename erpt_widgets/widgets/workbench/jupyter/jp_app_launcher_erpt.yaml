# The workbench's tile in JupyterLab's launcher, read by jupyter-app-launcher.
- title: Pass-through workbench
  description: From your own file to a pass-through report
  type: notebook
  catalog: Notebook
  source: erpt-workbench.ipynb
