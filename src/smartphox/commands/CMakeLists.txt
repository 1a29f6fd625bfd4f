# The public interface. The commands and the Python module link it statically.
file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_library(smartphox_library STATIC ${sources})
target_include_directories(smartphox_library PUBLIC ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(smartphox_library PRIVATE smartphox_report)
target_compile_options(smartphox_library PRIVATE ${quick_to_build})
smartphox_warnings(smartphox_library)
set_target_properties(smartphox_library PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

# For users it is shared, so that they need none of its dependencies' headers.
add_library(smartphox SHARED $<TARGET_OBJECTS:smartphox_library>)
add_library(smartphox::smartphox ALIAS smartphox)
target_include_directories(smartphox PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(smartphox PUBLIC cxx_std_17)
target_link_libraries(smartphox PRIVATE smartphox_report)
# Its structs may grow with a minor release, which a program that was built before must not load.
set_target_properties(smartphox PROPERTIES VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
