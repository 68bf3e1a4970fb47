title: Why buses bunch
author: the brmlib developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", build, reproduced, figures, README.md, CHANGELOG.md]

# The book's own extension runs the notebooks, side by side, and keeps their outputs.
execute:
  stderr_output: show
  timeout: 1200

# Give an address here, and the pages link to it and to Binder.
repository:
  url: ""
  branch: main
launch_buttons:
  binderhub_url: https://mybinder.org
  notebook_interface: jupyterlab

parse:
  myst_enable_extensions: [amsmath, colon_fence, dollarmath, html_image]

sphinx:
  recursive_update: true
  extra_extensions:
    [sphinx.ext.autodoc, sphinx.ext.napoleon, sphinx.ext.viewcode, sphinx.ext.githubpages]
  local_extensions:
    book.builder.extension: .
  config:
    # The files that a page's download holds beside the page itself. They become public.
    download_with:
      notebooks/11_real_buses:
        - notebooks/boston/README.md
        - notebooks/boston/aggregate.py
        - notebooks/boston/binned.csv
        - notebooks/boston/slopes.csv
        - notebooks/boston/spread.csv
    copybutton_prompt_text: '>>> ?|\.\.\. ?'
    copybutton_prompt_is_regexp: true
    html_static_path: [book/_static]
    html_css_files: [book.css, live.css, print.css]
    html_context: {default_mode: auto}
    html_theme_options: {navbar_persistent: []}
    mathjax_path: generated/tex-svg-full.js
    myst_heading_anchors: 3
    nb_ipywidgets_js: {}
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    nb_merge_streams: true
    autodoc_typehints: none
    autodoc_member_order: bysource
    autodoc_default_options: {exclude-members: recipe_type}
    napoleon_use_param: false
    napoleon_use_rtype: false
    default_role: py:obj
