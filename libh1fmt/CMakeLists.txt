pkg_check_modules(H1FMT_DEPS REQUIRED IMPORTED_TARGET GLOBAL libzstd libxxhash)

# h1fmt::read is src/ without the folders named write. h1fmt::h1fmt has its objects, and the rest.
file(GLOB_RECURSE decoders CONFIGURE_DEPENDS src/*.cpp)
file(GLOB_RECURSE others CONFIGURE_DEPENDS variants/*.cpp pangenome/*.cpp)
file(GLOB encoders CONFIGURE_DEPENDS src/*/write/*.cpp)
list(REMOVE_ITEM decoders ${encoders})
add_library(h1fmt_read STATIC ${decoders})
add_library(h1fmt STATIC ${encoders} ${others})
add_library(h1fmt::read ALIAS h1fmt_read)
add_library(h1fmt::h1fmt ALIAS h1fmt)
add_library(h1fmt::static ALIAS h1fmt)
foreach(target h1fmt_read h1fmt)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                             PRIVATE src)
  target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:PkgConfig::H1FMT_DEPS>
                        INTERFACE $<INSTALL_INTERFACE:zstd> $<INSTALL_INTERFACE:xxhash>)
  # The writer's estimates must not depend on whether the processor fuses multiply and add.
  target_compile_options(${target} PRIVATE -ffp-contract=off)
  h1fmt_library(${target})
endforeach()
target_include_directories(h1fmt PRIVATE .)
target_sources(h1fmt PRIVATE $<TARGET_OBJECTS:h1fmt_read>)
# GCC does not apply a header's visibility to the functions that it declares as friends.
set_source_files_properties(src/base/row.cpp PROPERTIES COMPILE_OPTIONS -fvisibility=default)
set_source_files_properties(src/base/version.cpp PROPERTIES
                            COMPILE_DEFINITIONS H1FMT_VERSION="${PROJECT_VERSION}")

# Where xxHash was built with run-time dispatch, it hashes text twice as fast.
include(CheckCXXSymbolExists)
set(CMAKE_REQUIRED_LIBRARIES ${H1FMT_DEPS_LINK_LIBRARIES})
check_cxx_symbol_exists(XXH3_64bits_dispatch xxh_x86dispatch.h H1FMT_XXH_DISPATCH)
unset(CMAKE_REQUIRED_LIBRARIES)
if(H1FMT_XXH_DISPATCH)
  set_source_files_properties(src/base/io.cpp PROPERTIES COMPILE_DEFINITIONS H1FMT_XXH_DISPATCH)
endif()

if(H1FMT_TESTS)
  add_subdirectory(tests)
endif()
add_subdirectory(minimal)
