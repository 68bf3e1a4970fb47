title: Why buses bunch
author: the brmlib developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", build, reproduced, figures, README.md]

execute:
  execute_notebooks: force
  timeout: 600
  stderr_output: error

parse:
  myst_enable_extensions: [colon_fence, dollarmath]

launch_buttons:
  binderhub_url: ""

sphinx:
  recursive_update: true
  extra_extensions: [sphinx.ext.autodoc, sphinx.ext.napoleon, sphinx.ext.viewcode]
  local_extensions:
    brm_assets: book/_ext
    brm_figures: book/_ext
  config:
    html_static_path: [book/_static]
    html_css_files: [book.css]
    html_context: {default_mode: auto}
    html_theme_options: {navbar_persistent: []}
    mathjax_path: generated/tex-svg-full.js
    myst_heading_anchors: 3
    nb_ipywidgets_js: {}
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    nb_merge_streams: true
    nb_execution_raise_on_error: true
    autodoc_typehints: none
    autodoc_member_order: bysource
    napoleon_use_param: false
    default_role: py:obj
