cmake_minimum_required(VERSION 3.18)
project(renyistats LANGUAGES CXX)

option(RS_STRICT "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  message(FATAL_ERROR "renyistats needs GCC or Clang, for their vector extensions. "
                      "On Windows use mingw-w64, which comes with Rtools and MSYS2")
endif()

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(native ${PROJECT_SOURCE_DIR}/renyistats/core/native)

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -fno-math-errno)
add_compile_definitions(RS_BUILDING)
if(RS_STRICT)
  add_compile_options(-Werror)
endif()

find_package(Threads REQUIRED)
add_library(renyistats SHARED ${native}/api.cpp ${native}/driver.cpp ${native}/entropy.cpp)
target_link_libraries(renyistats PRIVATE Threads::Threads)
# The loops over replicates serve the Python package alone, so they stay out of the C library.
add_library(renyistats_loops SHARED)
set_target_properties(renyistats_loops PROPERTIES LINKER_LANGUAGE CXX)
foreach(library renyistats renyistats_loops)
  if(APPLE)
    target_link_options(${library} PRIVATE "LINKER:-exported_symbol,_rs_*")
  elseif(WIN32)
    set_target_properties(${library} PROPERTIES PREFIX lib)
    if(MINGW)
      target_link_options(${library} PRIVATE -static) # users lack the compiler's own libraries
    endif()
  else()
    target_link_options(${library} PRIVATE "LINKER:--version-script=${native}/exports.map")
  endif()
endforeach()

# One copy of the kernel and of the loops per instruction set, picked among at run time.
function(add_kernel isa)
  add_library(kernel_${isa} OBJECT ${native}/kernel.cpp)
  target_compile_definitions(kernel_${isa} PRIVATE RS_KERNEL=kernel_${isa})
  target_compile_options(kernel_${isa} PRIVATE ${ARGN})
  target_link_libraries(renyistats PRIVATE kernel_${isa})

  add_library(loops_${isa} OBJECT ${native}/loops/loops.cpp)
  target_compile_definitions(loops_${isa} PRIVATE RS_ISA=${isa})
  target_compile_options(loops_${isa} PRIVATE ${ARGN})
  target_link_libraries(renyistats_loops PRIVATE loops_${isa})
endfunction()

add_kernel(portable)
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__x86_64__ "" RS_X86_KERNELS)
if(WIN32 AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # There GCC spills wide vectors to a stack that is not aligned for them (its bug 54412).
  include(CheckCXXCompilerFlag)
  set(unaligned -Wa,-muse-unaligned-vector-move)
  check_cxx_compiler_flag(${unaligned} RS_UNALIGNED_MOVES)
  if(NOT RS_UNALIGNED_MOVES)
    set(RS_X86_KERNELS OFF)
  endif()
endif()
if(RS_X86_KERNELS)
  add_kernel(avx2 -mavx2 -mfma ${unaligned})
  add_kernel(avx512 -mavx512f -mavx512dq -mfma ${unaligned})
  target_compile_definitions(renyistats PRIVATE RS_X86_KERNELS)
endif()

install(TARGETS renyistats renyistats_loops DESTINATION renyistats/core/lib)
install(FILES ${native}/renyistats.h DESTINATION renyistats/core/include)

# The R package travels in the wheel, for renyistats.rbridge to attach.
install(DIRECTORY r-bridge/renyistats DESTINATION renyistats/rbridge
        PATTERN man EXCLUDE PATTERN tests EXCLUDE)
