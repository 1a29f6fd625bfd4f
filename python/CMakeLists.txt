# The package, which is whole in python/ under the build folder.
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 REQUIRED)

set(package ${CMAKE_CURRENT_BINARY_DIR}/smartphox)
pybind11_add_module(smartphox_python NO_EXTRAS native/call.cc native/hosted.cc native/interpreter.cc native/module.cc)
target_link_libraries(smartphox_python PRIVATE smartphox_library)
target_compile_options(smartphox_python PRIVATE ${quick_to_build})
target_link_options(smartphox_python PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(smartphox_python PROPERTIES OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY ${package}
                      UNITY_BUILD ON)
smartphox_warnings(smartphox_python)

file(GLOB files CONFIGURE_DEPENDS smartphox/*.py smartphox/*.pyi smartphox/py.typed)
foreach(file IN LISTS files)
  cmake_path(GET file FILENAME name)
  configure_file(${file} ${package}/${name} COPYONLY)
endforeach()

# Debian's Python looks in one folder under /usr and in another under /usr/local, and the prefix is
# known only when installing.
set(versioned lib/python${Python_VERSION_MAJOR}.${Python_VERSION_MINOR})
cmake_path(GET Python_SITEARCH FILENAME site)
if(SKBUILD)
  set(choose "set(python_site .)")
else()
  set(choose "set(python_site ${versioned}/${site})
    if(CMAKE_INSTALL_PREFIX MATCHES \"/usr$\" AND \"${site}\" STREQUAL \"dist-packages\")
      set(python_site lib/python3/dist-packages)
    endif()")
endif()
install(CODE ${choose} COMPONENT python)
install(TARGETS smartphox_python DESTINATION "\${python_site}/smartphox" COMPONENT python)
install(FILES ${files} DESTINATION "\${python_site}/smartphox" COMPONENT python)

# The module loads into this Python alone.
math(EXPR next "${Python_VERSION_MINOR} + 1")
set(smartphox_python_depends ", python3 (>= 3.${Python_VERSION_MINOR}), python3 (<< 3.${next}), python3-numpy"
    PARENT_SCOPE)
