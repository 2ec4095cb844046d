# Everything is looked for before anything fails, so that one message names all that is missing.
set(missing "")

# hdrsink_find(PREFIX "Debian's packages" MODULE...) gives the target PkgConfig::PREFIX.
macro(hdrsink_find prefix packages)
    if(PKG_CONFIG_FOUND)
        pkg_check_modules(${prefix} QUIET IMPORTED_TARGET ${ARGN})
    endif()
    if(NOT ${prefix}_FOUND)
        list(APPEND missing "${packages}")
    endif()
endmacro()

find_package(Threads REQUIRED)
find_package(PkgConfig QUIET)
if(NOT PKG_CONFIG_FOUND)
    list(APPEND missing pkg-config)
endif()
find_program(GLSLANG NAMES glslangValidator glslang)
if(NOT GLSLANG)
    list(APPEND missing glslang-tools)
endif()
hdrsink_find(AVIF libavif-dev libavif>=0.11)
hdrsink_find(DEFLATE libdeflate-dev libdeflate)
hdrsink_find(DESKTOP "libwayland-dev libxcb-randr0-dev libxcb-xtest0-dev libxkbcommon-dev"
    wayland-server xcb xcb-randr xcb-xtest xkbcommon)
hdrsink_find(ISAL libisal-dev libisal)
hdrsink_find(JANSSON libjansson-dev jansson)
hdrsink_find(PNG libpng-dev libpng)
hdrsink_find(PROTOCOLS wayland-protocols wayland-protocols)
hdrsink_find(VULKAN libvulkan-dev vulkan>=1.3.239)
hdrsink_find(X11 "libxcb1-dev libx11-xcb-dev" xcb x11-xcb)
hdrsink_find(XXHASH libxxhash-dev libxxhash)
hdrsink_find(ZLIB zlib1g-dev zlib)
if(BUILD_TESTING)
    hdrsink_find(CMOCKA libcmocka-dev cmocka)
endif()

if(missing)
    list(JOIN missing " " missing)
    # The renderer is not needed to build, but the first test would stop for it.
    message(FATAL_ERROR "hdrsink needs packages that are missing or too old. On Debian 12 or later "
        "and Ubuntu 24.04 or later, this installs them all:\n"
        "  sudo apt-get install ${missing} mesa-vulkan-drivers\n"
        "For other systems, see ${PROJECT_SOURCE_DIR}/docs/getting-started.md.")
endif()

# json-c, JSON-GLib and Jansson share names such as json_object_get, and a host's copy would take
# the place of ours. So Jansson is linked in and hidden wherever it comes as an archive. Debian's
# archive is not built for shared objects; its one obstacle is a use of stdin that we never reach,
# which is pointed at a stand-in in core/base/json_in.c.
add_library(hdrsink_jansson INTERFACE)
find_library(JANSSON_ARCHIVE libjansson.a HINTS ${JANSSON_LIBDIR})
if(JANSSON_ARCHIVE)
    target_include_directories(hdrsink_jansson SYSTEM INTERFACE ${JANSSON_INCLUDE_DIRS})
    target_link_libraries(hdrsink_jansson INTERFACE "${JANSSON_ARCHIVE}")
    target_compile_definitions(hdrsink_jansson INTERFACE HDRSINK_STATIC_JANSSON)
    target_link_options(hdrsink_jansson INTERFACE
        "$<$<NOT:$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>>:LINKER:--wrap=stdin>"
        LINKER:--exclude-libs,libjansson.a)
else()
    target_link_libraries(hdrsink_jansson INTERFACE PkgConfig::JANSSON)
endif()
