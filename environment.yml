# Everything that builds, runs and tests SmartPhOx without root; see docs/install.md.
name: smartphox
channels:
  - conda-forge
  - nodefaults
dependencies:
  # Building
  - gxx
  - cmake
  - ninja
  - pkg-config
  - help2man
  # Libraries
  - ffmpeg>=5.1
  - libhwy
  - libopencv
  - eigen
  - libboost-headers
  - cli11
  - fmt
  - nlohmann_json
  - libzip
  - openssl
  - howardhinnant_date
  - tzdata
  - libiconv
  - libutf8proc
  - pugixml
  - cairo
  # Only for the pkg-config files that those of cairo require
  - expat
  - zlib
  # The Python package and its wheel
  - python>=3.11
  - numpy
  - pybind11
  - scikit-build-core
  - pip
  # Tests
  - git
  - gtest
  - gmock
  - rapidcheck
  - pytest
  - pytest-xdist
  - scipy
  - scikit-learn
  - pandas
  - statsmodels
  - openpyxl
  - xlsxwriter
  - poppler
