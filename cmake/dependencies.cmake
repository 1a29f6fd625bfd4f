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
pkg_check_modules(libzip REQUIRED IMPORTED_TARGET libzip)
pkg_check_modules(openblas REQUIRED IMPORTED_TARGET openblas)

# Found by file: their CMake packages would pull in all of OpenCV, and dlib's image libraries.
function(smartphox_find_by_file name header library)
  find_library(${name}_LIBRARY ${library} REQUIRED)
  # Only the headers that were installed with it: PREFIX/lib or PREFIX/lib/ARCHITECTURE holds it.
  string(REGEX REPLACE "/lib(32|64)?(/[^/]+)?/[^/]+$" "" prefix "${${name}_LIBRARY}")
  find_path(${name}_INCLUDE_DIR ${header} PATHS ${prefix}/include PATH_SUFFIXES ${ARGN}
            NO_DEFAULT_PATH REQUIRED)
  add_library(${name} INTERFACE IMPORTED)
  target_include_directories(${name} INTERFACE ${${name}_INCLUDE_DIR})
  target_link_libraries(${name} INTERFACE ${${name}_LIBRARY})
endfunction()
smartphox_find_by_file(smartphox_opencv opencv2/core.hpp opencv_core opencv5 opencv4)
smartphox_find_by_file(smartphox_dlib dlib/dnn.h dlib)
# conda-forge's Boost headers come without a CMake package.
find_path(smartphox_boost_INCLUDE_DIR boost/math/distributions/normal.hpp REQUIRED)
add_library(smartphox_boost INTERFACE IMPORTED)
target_include_directories(smartphox_boost INTERFACE ${smartphox_boost_INCLUDE_DIR})

# One library's folder of headers would hide another's, so a conda environment gives all or none.
set(places ${fmt_DIR} ${nlohmann_json_DIR} ${Eigen3_DIR} ${OPENSSL_INCLUDE_DIR} ${OPENSSL_CRYPTO_LIBRARY}
    ${date_DIR} ${pugixml_DIR} ${utf8proc_LINK_LIBRARIES} ${cairo_LINK_LIBRARIES} ${libav_LINK_LIBRARIES}
    ${highway_LINK_LIBRARIES} ${libzip_LINK_LIBRARIES} ${openblas_LINK_LIBRARIES}
    ${smartphox_opencv_LIBRARY} ${smartphox_opencv_INCLUDE_DIR} ${smartphox_dlib_LIBRARY}
    ${smartphox_dlib_INCLUDE_DIR} ${smartphox_boost_INCLUDE_DIR})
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
