# A command loads only the libraries that it calls.
add_link_options(LINKER:--as-needed)
# Without fused multiply-add, a seed gives the same numbers on more machines.
add_compile_options(-ffp-contract=off)
# GCC spends a twelfth of its time on collecting garbage, to save a fifth of its memory.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=500000>)
# For code that takes long to optimise and no time to run.
set(quick_to_build -Og)
if(SMARTPHOX_SANITIZE)
  set(quick_to_build -O0)
  # UBSan's checks of pointers keep the containers from being inlined, which makes every test several
  # times slower. ASan and the containers' assertions still see each access.
  add_compile_options(-O1 -fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS
                      -fno-sanitize=alignment,function,null,object-size,pointer-overflow,vptr)
  # Highway's emulation of vectors, which GCC omits too, would take over a minute to compile.
  add_compile_options(-DHWY_BROKEN_EMU128=1)
  add_link_options(-fsanitize=address,undefined)
endif()

# Looking for warnings takes a tenth of the build, and tells a user nothing.
function(smartphox_warnings target)
  if(SMARTPHOX_WERROR)
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -Wno-missing-field-initializers -Werror
                           # GCC 12 raises these falsely inside its own std::string and std::vector.
                           $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict -Wno-maybe-uninitialized>)
  endif()
endfunction()

# smartphox_module(FOLDER... [USES module...] [PUBLIC library...] [PRIVATE library...])
# Makes one library of every source file under the folders. It is named smartphox_ and the last of them.
function(smartphox_module)
  cmake_parse_arguments(arg "" "" "USES;PUBLIC;PRIVATE" ${ARGN})
  list(GET arg_UNPARSED_ARGUMENTS -1 name)
  list(TRANSFORM arg_UNPARSED_ARGUMENTS APPEND /*.cc OUTPUT_VARIABLE patterns)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})
  list(TRANSFORM arg_USES PREPEND smartphox_)
  add_library(smartphox_${name} STATIC ${sources})
  target_include_directories(smartphox_${name} PUBLIC ${PROJECT_SOURCE_DIR}/src)
  target_link_libraries(smartphox_${name} PUBLIC ${arg_USES} ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
  smartphox_warnings(smartphox_${name})
  # Compiled as one file, since each file costs seconds for the same templates. So its names must be unique.
  set_target_properties(smartphox_${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endfunction()
