# A user's project. It takes h1fmt from a git URL if it is given one, else as installed.
cmake_minimum_required(VERSION 3.21)
project(samples LANGUAGES CXX)

if(H1FMT_URL)
  include(FetchContent)
  FetchContent_Declare(h1fmt GIT_REPOSITORY ${H1FMT_URL} GIT_TAG ${H1FMT_TAG})
  FetchContent_MakeAvailable(h1fmt)
else()
  find_package(h1fmt 1.0 REQUIRED)
endif()

add_executable(samples samples.cpp)
target_link_libraries(samples PRIVATE h1fmt::h1fmt)
add_executable(samples_static samples.cpp)
target_link_libraries(samples_static PRIVATE h1fmt::static)
add_executable(reader reader.cpp)
target_link_libraries(reader PRIVATE h1fmt::read)
