"""The notebooks in Voila and in JupyterLab."""
