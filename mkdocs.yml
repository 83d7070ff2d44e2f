site_name: goldpel
site_description: Bit-accurate models of display-processing blocks, with matching SystemVerilog
site_dir: build/site
# Plain .html links also work when the site is opened from a folder.
use_directory_urls: false
exclude_docs: "*.dot"
hooks: [manual/site.py]
watch: [README.md, CHANGELOG.md, CONTRIBUTING.md]

theme:
  name: material
  font: false  # The theme would fetch its fonts from the network.
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
extra_css: [site.css]

plugins:
  - search:
      separator: '[\s\-.,:=/()]+'

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Start here:
      - The manual: index.md
      - Getting started: getting-started.md
      - Which method?: which-method.md
      - Glossary: glossary.md
  - Guides:
      - Golden vectors: guides/vectors.md
      - Verifying your RTL: guides/verify.md
      - Choosing bit widths: guides/explore.md
      - Your own datapath: guides/own-datapath.md
  - Models and inputs:
      - Pipelines and fixed point: pipelines.md
      - Video files and patterns: video.md
      - Your own model: own-model.md
  - Verification:
      - Vector sets: vector-sets.md
      - What verify checks: verify.md
      - Connecting your core: own-core.md
      - Live prediction: live-prediction.md
      - Identifying a core: identify.md
  - Widths, cost and quality:
      - Exploring word lengths: explore.md
      - Cost: cost.md
      - Scoring quality: quality.md
  - Our RTL:
      - Exporting a design: rtl.md
      - Register control: control.md
      - The field store: field-store.md
  - Methods:
      - Trained filters: methods/trained.md
      - Scaling:
          - Polyphase: methods/scale.md
          - Your own table: methods/scale-custom.md
          - Sharpening: methods/sharpen.md
          - Wavelets and layers: methods/scale-wavelet.md
      - Deinterlacing:
          - Line-buffered: methods/deinterlace.md
          - Film detection: methods/deinterlace-film.md
          - Shift models: methods/deinterlace-shift-models.md
          - Motion-compensated: methods/deinterlace-mc.md
          - Fusion: methods/deinterlace-fusion.md
      - Frame-rate conversion: methods/retime.md
      - Motion search: methods/motion.md
      - The pyramid search: methods/motion-pyramid.md
      - Concealment: methods/conceal.md
      - Iterative refinement: methods/refine.md
      - Markov random fields: methods/mrf.md
      - Filter kernels: methods/filter.md
      - Chroma and colour: methods/colour.md
  - Reference:
      - Commands: commands.md
      - Flags: reference/flags.md
      - Python: reference/python.md
      - Limits and faults: limits.md
      - Benchmarks: benchmarks.md
      - The papers: papers.md
      - Changelog: changelog.md
  - Developing goldpel:
      - Contributing: contributing.md
      - Architecture: architecture.md
      - Adding a method: guides/new-method.md
