cmake_minimum_required(VERSION 3.20)
if(NOT CMAKE_CURRENT_SOURCE_DIR STREQUAL CMAKE_SOURCE_DIR)
    include(cmake/Subproject.cmake)
    return()
endif()

project(hdrsink VERSION 0.1.0 LANGUAGES C
    DESCRIPTION "Headless Vulkan driver that captures HDR frames to PNG or AVIF")

option(BUILD_TESTING "Build the tests" ON)
option(HDRSINK_WERROR "Treat warnings as errors" OFF)
set(HDRSINK_SANITIZE "" CACHE STRING "What -fsanitize= gets, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(GNUInstallDirs)
include(cmake/Compiler.cmake)
include(cmake/Embed.cmake)
include(cmake/Layout.cmake)
include(cmake/Dependencies.cmake)

add_subdirectory(clock)
add_subdirectory(core)
add_subdirectory(encoders)
add_subdirectory(wsi)
add_subdirectory(icd)
add_subdirectory(tools)
include(cmake/Package.cmake)

if(BUILD_TESTING)
    enable_testing()
    add_subdirectory(tests)
endif()
