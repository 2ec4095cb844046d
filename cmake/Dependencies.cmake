find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(AVIF REQUIRED IMPORTED_TARGET libavif>=0.11)
pkg_check_modules(DEFLATE REQUIRED IMPORTED_TARGET libdeflate)
pkg_check_modules(DESKTOP REQUIRED IMPORTED_TARGET wayland-server xcb xcb-randr xcb-xtest xkbcommon)
pkg_check_modules(ISAL REQUIRED IMPORTED_TARGET libisal)
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(PNG REQUIRED IMPORTED_TARGET libpng)
pkg_check_modules(VULKAN REQUIRED IMPORTED_TARGET vulkan>=1.3.239)
pkg_check_modules(X11 REQUIRED IMPORTED_TARGET xcb x11-xcb)
pkg_check_modules(XXHASH REQUIRED libxxhash)
pkg_check_modules(ZLIB REQUIRED IMPORTED_TARGET zlib)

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
