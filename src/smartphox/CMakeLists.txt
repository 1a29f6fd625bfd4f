# In the order that data flows. Folders share a library where they share the compiler's options.
smartphox_module(core PUBLIC fmt::fmt Threads::Threads PRIVATE PkgConfig::utf8proc)
smartphox_module(io trace USES core PUBLIC nlohmann_json::nlohmann_json
                 PRIVATE OpenSSL::Crypto PkgConfig::libzip date::date-tz pugixml::pugixml Iconv::Iconv)
smartphox_module(video simulation USES trace PUBLIC PkgConfig::libav PkgConfig::highway)
smartphox_module(dsp quality vitals oximetry USES trace PRIVATE PkgConfig::highway Eigen3::Eigen smartphox_opencv)
smartphox_module(reference study USES simulation oximetry)
smartphox_module(statistics calibration USES oximetry PRIVATE smartphox_boost)
smartphox_module(alignment dataset evaluation USES study calibration)
smartphox_module(measurement sharing scoring planning report USES evaluation PRIVATE PkgConfig::cairo)

foreach(asset page.html page.css page.js papers.bib)
  string(REPLACE . _ variable ${asset})
  file(READ report/assets/${asset} ${variable})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS report/assets/${asset})
endforeach()
configure_file(report/assets/assets.cc.in assets.cc @ONLY)
target_sources(smartphox_report PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/assets.cc)

add_subdirectory(commands)

set_property(SOURCE core/version.cc PROPERTY COMPILE_DEFINITIONS
             SMARTPHOX_VERSION="${PROJECT_VERSION}")
# GCC would put off the kernel's additions to the end of its loop, and run out of registers. And
# GCC 12 can address a row from a base of 0, take that for a null pointer, and drop the whole call.
set_property(SOURCE video/kernel.cc PROPERTY COMPILE_OPTIONS -O3
             "$<$<CXX_COMPILER_ID:GNU>:-fno-tree-reassoc;-fno-tree-ter;-fno-delete-null-pointer-checks>")
set_property(SOURCE calibration/network.cc PROPERTY COMPILE_OPTIONS -O3 -fno-math-errno)
# Eigen's solvers take long to optimise, and here have only a few unknowns.
set_property(SOURCE dsp/least_squares.cc PROPERTY COMPILE_OPTIONS -O1)
# These decide and describe. Their loops over frames, rows and pairs are in the libraries above them.
target_compile_options(smartphox_report PRIVATE ${quick_to_build})
target_compile_options(smartphox_study PRIVATE -O1)
target_compile_options(smartphox_evaluation PRIVATE -O1)
if(SMARTPHOX_SANITIZE)
  # libFuzzer's view of comparisons slows arithmetic severalfold, so only the parsers have it.
  foreach(module trace study)
    target_compile_options(smartphox_${module} PRIVATE -fsanitize=fuzzer-no-link)
  endforeach()
  foreach(module core simulation oximetry calibration evaluation)
    target_compile_options(smartphox_${module} PRIVATE
                           -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp)
  endforeach()
  set_property(SOURCE video/kernel.cc PROPERTY COMPILE_OPTIONS -fno-unroll-loops
               -fno-sanitize=fuzzer-no-link)
else()
  # Its loops over samples and cells are vectorised only at this level.
  target_compile_options(smartphox_oximetry PRIVATE -O3)
endif()
