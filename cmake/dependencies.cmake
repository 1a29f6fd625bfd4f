# Finds the libraries. scripts/packages.txt names their Debian packages, and environment.yml their
# conda packages.

# The conda environment that a file lies in, or nothing.
function(smartphox_environment_of path result)
  cmake_path(GET path PARENT_PATH parent)
  if(IS_DIRECTORY "${path}/conda-meta")
    set(${result} "${path}" PARENT_SCOPE)
  elseif(parent STREQUAL path)
    set(${result} "" PARENT_SCOPE)
  else()
    smartphox_environment_of("${parent}" ${result})
    set(${result} "${${result}}" PARENT_SCOPE)
  endif()
endfunction()

# CMake would look in /usr before the environment that the compiler belongs to.
smartphox_environment_of("${CMAKE_CXX_COMPILER}" compiler_environment)
list(APPEND CMAKE_PREFIX_PATH ${compiler_environment})

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(Iconv REQUIRED)
find_package(date REQUIRED)
find_package(pugixml REQUIRED)
pkg_check_modules(utf8proc REQUIRED IMPORTED_TARGET libutf8proc)
pkg_check_modules(cairo REQUIRED IMPORTED_TARGET cairo)
pkg_check_modules(libav REQUIRED IMPORTED_TARGET libavformat libavcodec>=59.37 libavutil
                  libswscale) # FFmpeg 5.1 or later.
pkg_check_modules(highway REQUIRED IMPORTED_TARGET libhwy)
# SVE and RVV vectors have no size, and so cannot be put in arrays. NEON serves on those CPUs. SSSE3
# and the extensions of AVX-512, which have the bits below its own, only add to the build time.
target_compile_definitions(PkgConfig::highway INTERFACE
  "HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV|HWY_SSSE3|(HWY_AVX3-1))")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  # Every such CPU has NEON. To choose it at run time, Highway 1.0 would also compile for AES.
  target_compile_definitions(PkgConfig::highway INTERFACE HWY_COMPILE_ONLY_STATIC TOOLCHAIN_MISS_SYS_AUXV_H)
endif()
pkg_check_modules(libzip REQUIRED IMPORTED_TARGET libzip)

# Found by file, since its CMake package would pull in all of OpenCV.
find_library(smartphox_opencv_LIBRARY opencv_core REQUIRED)
# Only the headers that were installed with it: PREFIX/lib or PREFIX/lib/ARCHITECTURE holds it.
string(REGEX REPLACE "/lib(32|64)?(/[^/]+)?/[^/]+$" "" prefix "${smartphox_opencv_LIBRARY}")
find_path(smartphox_opencv_INCLUDE_DIR opencv2/core.hpp PATHS ${prefix}/include
          PATH_SUFFIXES opencv5 opencv4 NO_DEFAULT_PATH REQUIRED)
add_library(smartphox_opencv INTERFACE IMPORTED)
target_include_directories(smartphox_opencv INTERFACE ${smartphox_opencv_INCLUDE_DIR})
target_link_libraries(smartphox_opencv INTERFACE ${smartphox_opencv_LIBRARY})
# conda-forge's Boost headers come without a CMake package.
find_path(smartphox_boost_INCLUDE_DIR boost/math/distributions/normal.hpp REQUIRED)
add_library(smartphox_boost INTERFACE IMPORTED)
target_include_directories(smartphox_boost INTERFACE ${smartphox_boost_INCLUDE_DIR})
# It would otherwise compile every function a second time, for long double.
target_compile_definitions(smartphox_boost INTERFACE BOOST_MATH_PROMOTE_DOUBLE_POLICY=false)

# One library's folder of headers would hide another's, so a conda environment gives all or none.
set(places ${fmt_DIR} ${nlohmann_json_DIR} ${Eigen3_DIR} ${OPENSSL_INCLUDE_DIR} ${OPENSSL_CRYPTO_LIBRARY}
    ${date_DIR} ${pugixml_DIR} ${utf8proc_LINK_LIBRARIES} ${cairo_LINK_LIBRARIES} ${libav_LINK_LIBRARIES}
    ${highway_LINK_LIBRARIES} ${libzip_LINK_LIBRARIES}
    ${smartphox_opencv_LIBRARY} ${smartphox_opencv_INCLUDE_DIR} ${smartphox_boost_INCLUDE_DIR})
list(FILTER places INCLUDE REGEX "^/")
list(GET places 0 first)
smartphox_environment_of("${first}" wanted)
if(compiler_environment)
  set(first "${CMAKE_CXX_COMPILER}")
  set(wanted "${compiler_environment}")
endif()
foreach(place IN LISTS places)
  smartphox_environment_of("${place}" found)
  if(NOT found STREQUAL wanted)
    message(FATAL_ERROR "${place} and ${first} do not come from one place, and a program built from "
            "both may crash. Activate an environment made from environment.yml, or deactivate conda; "
            "then configure again in an empty build folder.")
  endif()
endforeach()
