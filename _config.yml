title: Fish stock assessment
author: the fishlab developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", "**/.ipynb_checkpoints", _site, fishlab, fishlab-course, tests, docs, library, colab]

# Name the course's repository, and each page gets buttons for Colab and Binder. Then run
# `fishlab release`, which writes the notebooks that Colab opens.
repository:
  url: ""  # such as https://github.com/NAME/COURSE
  branch: main
launch_buttons:
  jupyterhub_url: ""  # the address of your JupyterHub, if you have one

execute:
  # A page is run whenever it or the library has changed. The cache would miss the second.
  execute_notebooks: force
  timeout: 300
  stderr_output: remove-warn

parse:
  myst_enable_extensions: [dollarmath]

html:
  home_page_in_navbar: true
  extra_footer: Text and figures under CC BY 4.0, code under the MIT licence.

sphinx:
  extra_extensions: [fishlab.course.sphinx, sphinx-mathjax-offline]
  config:
    # These two keep the site from asking other hosts for widget scripts.
    nb_ipywidgets_js: {}
    nb_mime_priority_overrides: [[html, application/vnd.jupyter.widget-view+json, null]]
    nb_execution_show_tb: true
    nb_merge_streams: true
    nb_render_markdown_format: myst
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    myst_dmath_allow_digits: true
