# In the order that data flows. A module uses only those above it.
smartphox_module(core PUBLIC fmt::fmt Threads::Threads PRIVATE PkgConfig::utf8proc)
smartphox_module(io USES core PUBLIC nlohmann_json::nlohmann_json
                 PRIVATE OpenSSL::Crypto PkgConfig::libzip date::date-tz pugixml::pugixml Iconv::Iconv)
smartphox_module(dsp USES core PRIVATE PkgConfig::highway Eigen3::Eigen smartphox_opencv)
smartphox_module(statistics USES core PRIVATE smartphox_boost)
smartphox_module(trace USES io)
smartphox_module(video USES trace PUBLIC PkgConfig::libav PkgConfig::highway)
smartphox_module(simulation USES video)
smartphox_module(reference USES io)
smartphox_module(quality USES trace dsp)
smartphox_module(vitals USES quality PRIVATE Eigen3::Eigen)
smartphox_module(oximetry USES vitals PRIVATE PkgConfig::highway smartphox_opencv)
smartphox_module(study USES video reference vitals)
smartphox_module(alignment USES study reference vitals)
smartphox_module(calibration USES oximetry statistics)
smartphox_module(measurement USES calibration study)
smartphox_module(dataset USES calibration alignment)
smartphox_module(sharing USES dataset)
smartphox_module(evaluation USES dataset simulation)
smartphox_module(scoring USES evaluation)
smartphox_module(planning USES statistics io)
smartphox_module(report USES measurement scoring planning PRIVATE PkgConfig::cairo)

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
# These decide and describe. Their loops over frames, rows and pairs are in the modules above them.
foreach(module study measurement sharing scoring report)
  target_compile_options(smartphox_${module} PRIVATE ${quick_to_build})
endforeach()
foreach(module reference alignment dataset evaluation)
  target_compile_options(smartphox_${module} PRIVATE -O1)
endforeach()
if(SMARTPHOX_SANITIZE)
  # libFuzzer's view of comparisons slows arithmetic severalfold, so only the parsers have it.
  foreach(module io trace reference study)
    target_compile_options(smartphox_${module} PRIVATE -fsanitize=fuzzer-no-link)
  endforeach()
  foreach(module core video quality vitals oximetry calibration evaluation)
    target_compile_options(smartphox_${module} PRIVATE
                           -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp)
  endforeach()
  set_property(SOURCE video/kernel.cc PROPERTY COMPILE_OPTIONS -fno-unroll-loops
               -fno-sanitize=fuzzer-no-link)
else()
  # Their loops over samples and cells are vectorised only at this level.
  foreach(module dsp vitals oximetry)
    target_compile_options(smartphox_${module} PRIVATE -O3)
  endforeach()
endif()
