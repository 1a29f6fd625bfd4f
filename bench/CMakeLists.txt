find_package(benchmark REQUIRED)
add_executable(smartphox-bench-meta-roi meta_roi.cc)
target_link_libraries(smartphox-bench-meta-roi PRIVATE smartphox_oximetry smartphox_opencv benchmark::benchmark)
smartphox_warnings(smartphox-bench-meta-roi)
