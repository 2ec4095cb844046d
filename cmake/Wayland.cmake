# hdrsink_wayland_protocols: the tables and server headers of the protocols that Debian 12's
# wayland-protocols describes.
# Not the one that pkg-config names, which in a cross build is for the other machine.
find_program(HDRSINK_SCANNER wayland-scanner REQUIRED)
pkg_get_variable(HDRSINK_WAYLAND_PROTOCOLS wayland-protocols pkgdatadir)

set(folder "${PROJECT_BINARY_DIR}/protocols")
file(MAKE_DIRECTORY "${folder}")
add_library(hdrsink_wayland_protocols STATIC)
target_include_directories(hdrsink_wayland_protocols SYSTEM PUBLIC "${folder}")
target_link_libraries(hdrsink_wayland_protocols PUBLIC PkgConfig::DESKTOP)
foreach(protocol stable/viewporter/viewporter stable/xdg-shell/xdg-shell
        unstable/xdg-decoration/xdg-decoration-unstable-v1)
    get_filename_component(name "${protocol}" NAME)
    set(xml "${HDRSINK_WAYLAND_PROTOCOLS}/${protocol}.xml")
    set(stem "${folder}/${name}-protocol")
    add_custom_command(OUTPUT "${stem}.c" "${stem}.h" DEPENDS "${xml}" VERBATIM
        COMMAND "${HDRSINK_SCANNER}" private-code "${xml}" "${stem}.c"
        COMMAND "${HDRSINK_SCANNER}" server-header "${xml}" "${stem}.h")
    target_sources(hdrsink_wayland_protocols PRIVATE "${stem}.c" "${stem}.h")
endforeach()
